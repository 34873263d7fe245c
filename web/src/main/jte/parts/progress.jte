@param java.util.Map<io.loligo.runner.Status, Integer> counts
@param int total
<svg class="progress" viewBox="0 0 ${total} 1" preserveAspectRatio="none" aria-hidden="true">
  !{int at = total;}
  @for(var count : counts.entrySet())
    !{at -= count.getValue();}
    <rect class="${count.getKey().word()}" x="${at}" width="${count.getValue()}" height="1"></rect>
  @endfor
</svg>
