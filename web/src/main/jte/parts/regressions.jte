@import io.loligo.web.Links
@param io.loligo.runner.results.Regressions regressions
@if(!regressions.found().isEmpty())
  <h2>Metrics that got worse</h2>
  <div id="regressions">
    @for(var each : regressions.found().stream().limit(50).toList())
      <article class="card reason dead">
        <p><b>${each.text()}</b></p>
        <p><small><a href="${Links.job(each.job())}">${each.job().description()}</a> · <a href="${Links.history(each.job().run())}?job=${Links.escape(each.job().description())}#metrics">Chart</a></small></p>
      </article>
    @endfor
  </div>
@endif
@if(regressions.caveat().isPresent())<p class="quiet">${regressions.caveat().get()}</p>@endif
