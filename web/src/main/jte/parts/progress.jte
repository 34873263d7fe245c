@param io.loligo.runner.store.StoredRun run
<svg class="progress" viewBox="0 0 ${run.total()} 1" preserveAspectRatio="none" role="img" aria-label="${run.tally()}">
  !{int at = run.total();}
  @for(var count : run.counts().entrySet())
    !{at -= count.getValue();}
    <rect class="${count.getKey().word()}" x="${at}" width="${count.getValue()}" height="1"></rect>
  @endfor
</svg>
