@import io.loligo.facets.Words
@import io.loligo.runner.results.SuiteHistory
@import io.loligo.web.Chart
@import io.loligo.web.Links
@param io.loligo.web.HistoryView view
@param io.loligo.web.Query query
!{var info = view.run().info();}
!{var columns = view.history().columns();}
@template.layout(title = "History of " + info.suite(), content = @`
  <nav aria-label="Path"><a href="/">Runs</a> / <a href="${Links.run(view.run().name())}">${view.run().name()}</a> / history</nav>
  <h1>History of ${info.suite().isEmpty() ? "jobs without a suite" : info.suite()} <small>${info.project()}</small></h1>
  <nav class="row" aria-label="Order">
    @for(var order : SuiteHistory.Order.values())
      <a class="button" href="${query.with("sort", order.word())}" aria-current="${order == view.order() ? "true" : "false"}">${order == SuiteHistory.Order.FAILING ? "Most failures" : order == SuiteHistory.Order.FLAKY ? "Flakiest" : "Slowest"} first</a>
    @endfor
    @if(!query.get("job").isEmpty())<a class="button" aria-current="true" href="${query.with("job", "")}">only ${query.get("job")} ×</a>@endif
    <small class="legend">Newest revision first. ✓ passed, ✕ failed, ± both, ? dead</small>
  </nav>
  @if(columns.isEmpty())<p>No matching job has finished yet.</p>@endif
  @if(!view.jobs().isEmpty())
    <h2>Jobs</h2>
    @template.parts.outcomes("job-history", view.jobs(), columns)
  @endif
  @if(!view.charts().isEmpty())
    <h2 id="metrics">Metrics</h2>
    <div class="charts">
      @for(var chart : view.charts())
        <figure class="card">
          <figcaption><b>${chart.series().name()}</b> ${chart.latest()} <small>${chart.series().better().map(better -> better.word() + " is better").orElse("")}<br>${chart.series().job()}</small></figcaption>
          <div class="axis"><small>${chart.top()}</small><small>${chart.bottom()}</small></div>
          <svg viewBox="0 0 ${Chart.WIDTH} ${Chart.HEIGHT}" role="group" aria-label="${chart.series().name()} by revision">
            <polyline points="${chart.line()}"></polyline>
            @for(var dot : chart.dots())<a href="${Links.job(dot.job())}"><circle class="${dot.job().status().word()}" cx="${dot.x()}" cy="${dot.y()}" r="4"><title>${dot.text()}</title></circle></a>@endfor
          </svg>
          <div class="span"><small>${chart.first()}</small><small>${chart.last()}</small></div>
        </figure>
      @endfor
    </div>
  @endif
  @if(!view.cases().isEmpty())
    <h2>Test cases</h2>
    @template.parts.outcomes("case-history", view.cases(), columns)
  @endif
  @if(view.history().runsWithoutCases() > 0)<p class="quiet">There are too many test cases, so those of the oldest ${Words.count(view.history().runsWithoutCases(), "run")} are left out. Choose one job to see more.</p>@endif
  @template.parts.pager(query, view.page(), view.hasMore())
`)
