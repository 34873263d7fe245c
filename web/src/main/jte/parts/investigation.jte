@import io.loligo.web.BeliefChart
@import io.loligo.web.Chart
@import io.loligo.web.Links
@param io.loligo.runner.store.StoredInvestigation investigation
<div id="investigation" class="card reason">
  <p>The jobs of this run investigate <a href="${Links.job(investigation.sourceRun(), investigation.sourceJob())}">job ${investigation.sourceJob()} of ${investigation.sourceRun()}</a>.</p>
  <pre>${investigation.report()}</pre>
</div>
@if(!investigation.belief().isEmpty())
  !{var chart = BeliefChart.of(investigation.belief());}
  <figure id="belief" class="card">
    <figcaption><b>Which commit caused the failure?</b> <small>Probability for each commit, from the good commit to the bad one</small></figcaption>
    <div class="axis"><small>${chart.top()}</small><small>0%</small></div>
    <svg viewBox="0 0 ${Chart.WIDTH} ${Chart.HEIGHT}" role="group" aria-label="Probability for each commit">
      @for(var bar : chart.bars())<rect x="${bar.x()}" y="${bar.y()}" width="${bar.width()}" height="${bar.height()}"><title>${bar.text()}</title></rect>@endfor
    </svg>
    <div class="span"><small>${chart.first()}</small><small>${chart.last()}</small></div>
  </figure>
@endif
