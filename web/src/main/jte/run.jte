@import io.loligo.facets.Words
@import io.loligo.runner.Status
@import io.loligo.web.Links
@param io.loligo.web.RunView view
@param io.loligo.web.Query query
!{var run = view.run();}
!{String title = view.investigation().isPresent() ? "Investigation" : run.info().suite().isEmpty() ? run.name() : run.info().suite();}
@template.layout(title = title, content = @`
  <nav aria-label="Path"><a href="/">Runs</a> / ${run.name()}</nav>
  <section id="run" data-live>
    <div class="row title">
      <h1>${title} @if(view.investigation().isEmpty() || run.endedAt().isEmpty())@template.parts.status(run.status())@endif</h1>
      @if(view.investigation().isEmpty())<a class="button" href="${Links.history(run.name())}">History</a>@endif
      @if(view.earlier().isPresent() && view.investigation().isEmpty())<a class="button" href="${Links.run(run.name())}/compare/${Links.escape(view.earlier().get())}">Compare</a>@endif
      @if(run.endedAt().isEmpty())
        <a class="button danger" href="${Links.run(run.name())}/kill">Kill</a>
      @elseif(run.placement().canRunAgain())
        @if(run.status() != Status.PASS && view.investigation().isEmpty())<a class="button" href="${Links.run(run.name())}/rerun">Rerun failures</a>@endif
        @if(view.machines() > 0 && !run.placement().scope().isEmpty())<a class="button danger" href="${Links.run(run.name())}/teardown">Tear down</a>@endif
      @endif
    </div>
    @template.parts.progress(run.counts(), run.total())
    <dl>
      <div><dt>Jobs</dt><dd>${run.tally()}</dd></div>
      <div><dt>Started</dt><dd>@template.parts.time(run.startedAt())</dd></div>
      <div><dt>Time</dt><dd>${Words.duration(run.elapsed())}${run.timeLeft().map(left -> ", about " + Words.duration(left) + " left").orElse("")}</dd></div>
      <div><dt>Owner</dt><dd>${run.info().owner()}</dd></div>
      @if(!run.info().branch().isEmpty())<div><dt>Branch</dt><dd>${run.info().branch()}</dd></div>@endif
      @if(!run.info().revision().isEmpty())<div><dt>Revision</dt><dd><code title="${run.info().revision()}">${run.info().shortRevision()}</code></dd></div>@endif
      @if(!run.info().project().isEmpty())<div><dt>Project</dt><dd><a href="/?project=${Links.escape(run.info().project())}">${run.info().project()}</a></dd></div>@endif
      <div><dt>Machines up</dt><dd><a href="/machines">${view.machines()}</a></dd></div>
      !{var cost = view.results().cost();}
      @if(cost.isPresent())<div id="cost"><dt>Machine-hours</dt><dd>${cost.get().text()}</dd></div>@endif
    </dl>
    @if(view.investigation().isPresent())@template.parts.investigation(view.investigation().get())@endif
    @if(!view.quota().isEmpty())
      <h2>Quota in use</h2>
      <ul id="quota" class="tiles">
        @for(var usage : view.quota())
          <li><label>${usage.used()} of ${usage.total()} ${usage.unit()} <progress value="${usage.used()}" max="${usage.total()}"></progress></label></li>
        @endfor
      </ul>
    @endif
    @if(!view.results().groups().isEmpty() && view.investigation().isEmpty())
      <h2>Failures</h2>
      <div id="groups">@for(var group : view.results().groups().stream().limit(30).toList())@template.parts.group(group)@endfor</div>
      @if(view.results().groups().size() > 30)<p><a href="?status=fail#jobs">and ${view.results().groups().size() - 30} more groups</a></p>@endif
    @endif
    @template.parts.regressions(view.results().regressions())
    @if(!view.facets().isEmpty() && view.investigation().isEmpty())
      <h2>Facets</h2>
      <ul id="facets" class="tiles">
        @for(var facet : view.facets())
          <li><a href="${query.with("facet", facet.fragment())}#jobs">${facet.fragment()}</a> <small>${facet.failures() == 0 ? Words.count(facet.total(), "job") : facet.failures() + " of " + facet.total() + " failed"}</small>
            @template.parts.progress(facet.counts(), facet.total())</li>
        @endfor
      </ul>
    @endif
    <h2 id="jobs">Jobs</h2>
    <nav class="row" aria-label="Jobs by status">
      <a class="button" href="?#jobs" aria-current="${query.values().isEmpty() ? "true" : "false"}">all ${run.total()}</a>
      @for(var count : run.counts().entrySet())
        <a class="button" href="${query.with("status", count.getKey().word())}#jobs" aria-current="${query.get("status").equals(count.getKey().word()) ? "true" : "false"}">${count.getKey().word()} ${count.getValue()}</a>
      @endfor
      @if(!query.get("facet").isEmpty())<a class="button" aria-current="true" href="${query.with("facet", "")}#jobs">with ${query.get("facet")} ×</a>@endif
      @if(!query.get("like").isEmpty())<a class="button" aria-current="true" href="${query.with("like", "")}#jobs">like job ${query.get("like")} ×</a>@endif
      <small class="legend"><i class="in-waiting"></i>waiting <i class="in-booting"></i>booting <i class="in-running"></i>running <i class="in-cleaning"></i>clean-up</small>
    </nav>
    <table id="job-list">
      <thead><tr><th>Job</th><th>Status</th><th>Description</th><th>Time</th><th>Timeline</th></tr></thead>
      <tbody>
        @for(var job : view.shown())
          <tr>
            <td>${job.id()}</td>
            <td>@template.parts.status(job.status())@if(job.attempt() > 1)<small>try ${job.attempt()}</small>@endif</td>
            <td class="wide"><a href="${Links.job(job)}">${job.description()}</a><small class="brief">${job.detail().isEmpty() ? job.findings().counts().text() : Words.plain(job.detail())}</small></td>
            <td>${job.time()}</td>
            <td class="last"><svg class="timeline" viewBox="0 0 ${io.loligo.web.RunView.WIDTH} 1" preserveAspectRatio="none" role="img" aria-label="Timeline">
              @for(var bar : view.timeline(job))<rect class="in-${bar.phase()}" x="${bar.x()}" width="${bar.width()}" height="1"><title>${bar.phase()} ${bar.time()}</title></rect>@endfor
            </svg></td>
          </tr>
        @endfor
      </tbody>
    </table>
    @template.parts.pager(query, view.page(), view.hasMore())
    <dl>
      <div><dt>Archive</dt><dd><code>${run.archive().toString()}</code></dd></div>
      @if(run.sending().location().isPresent())<div><dt>Uploaded to</dt><dd><code>${run.sending().location().get()}</code></dd></div>@endif
    </dl>
  </section>
`)
