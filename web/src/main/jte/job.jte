@import io.loligo.facets.Words
@import io.loligo.web.Links
@param io.loligo.web.JobView view
@param io.loligo.web.Query query
!{var job = view.job();}
@template.layout(title = job.description(), content = @`
  <nav aria-label="Path"><a href="/">Runs</a> / <a href="${Links.run(job.run())}">${job.run()}</a> / job ${job.id()}</nav>
  <section id="job" data-live>
    <div class="row title">
      <h1>${job.description()} @template.parts.status(job.status()) <small>${job.time()}</small></h1>
      @if(view.pausedUntil().isPresent())<a class="button" href="${Links.job(job)}/release">Release</a>@endif
      @if(!job.status().isFinal())
        <a class="button danger" href="${Links.job(job)}/kill">Kill</a>
      @elseif(view.run().placement().canRunAgain())
        <a class="button" href="${Links.job(job)}/rerun">Rerun</a>
        @if(job.status() == io.loligo.runner.Status.FAIL)<a class="button" href="${Links.job(job)}/investigate">Investigate</a>@endif
      @endif
    </div>
    @if(job.isFailure())
      @template.parts.cause(view)
    @elseif(view.pausedUntil().isPresent())
      <p id="paused" class="card reason fail">The job has failed, and is paused until @template.parts.time(view.pausedUntil().get()). Its daemons are still running.</p>
    @elseif(!job.detail().isEmpty())
      <p class="quiet">${job.detail()}</p>
    @endif
    @if(view.elsewhere().isPresent())<p class="card reason dead">Its files are at <code>${view.elsewhere().get()}</code>, but no Loligo page is reachable on that host. Start <code>loligo serve</code> or the worker there with <code>--listen</code>.</p>@endif
    @for(var each : view.investigations())<p>Investigation: <a href="${Links.run(each.run())}">${each.run()}</a></p>@endfor
    @for(var used : job.findings().servedBefore().entrySet())<p class="quiet">${used.getKey()} was reused. It had served ${String.join(", ", used.getValue())}.</p>@endfor
    @for(String note : view.notes())<p class="quiet">${note}</p>@endfor
    @for(String reason : job.earlier())<p class="quiet">An earlier try was dead: ${reason}</p>@endfor
    @if(!job.findings().metrics().isEmpty())
      <dl id="metrics">
        @for(var metric : job.findings().metrics().entrySet())
          <div><dt>${metric.getKey()}</dt><dd><a href="${Links.history(job.run())}?job=${Links.escape(job.description())}#metrics">${io.loligo.runner.findings.Findings.Metric.format(metric.getValue().value())}</a></dd></div>
        @endfor
      </dl>
    @endif
    @if(job.findings().counts().total() > 0)@template.parts.cases(view, query)@endif
    @if(!view.machines().isEmpty())
      <h2>Machines</h2>
      @template.parts.machines(view.machines(), false)
    @endif
    <div class="columns">
      @if(!view.tasks().isEmpty())
        <div>
          <h2>Tasks</h2>
          <ul id="tasks" class="card list">
            @for(var task : view.tasks())
              !{String state = task.succeeded().map(fine -> fine ? "pass" : "fail").orElse(job.status().isFinal() ? "dead" : "running");}
              <li><span>@for(int depth = 0; depth < task.depth(); depth++)<i class="indent"></i>@endfor<i class="dot ${state}" role="img" aria-label="${state}"></i>@if(task.logOffset().isPresent())<a href="${Links.line(job, task.logOffset().get())}">${task.label()}</a>@else${task.label()}@endif</span>
                <small>${state.equals("pass") ? "" : state + ", "}${state.equals("dead") ? "cut short" : Words.duration(task.time())}</small></li>
            @endfor
          </ul>
        </div>
      @endif
      @if(!view.files().isEmpty())
        <div>
          <h2>Files</h2>
          <ul id="files" class="card list">
            @for(var file : view.files())
              <li><a href="${file.isText() ? "?file=" + Links.escape(file.path()) + "#viewer" : Links.file(job, file.path())}">${file.path()}</a> <small>${file.size()}</small></li>
            @endfor
            @if(view.hasMoreFiles())<li class="quiet">The archive has more files.</li>@endif
          </ul>
        </div>
      @endif
    </div>
  </section>
  <details id="config"><summary>Config</summary><pre class="card">${view.config()}</pre></details>
  @template.parts.log(view, query)
`)
