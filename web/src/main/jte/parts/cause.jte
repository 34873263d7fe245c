@import io.loligo.facets.Words
@import io.loligo.web.Links
@param io.loligo.web.JobView view
!{var job = view.job();}
!{var telling = view.tellingOffsets();}
<div id="cause" class="card reason ${job.status().word()}">
  <p><b>${Words.plain(job.detail())}</b></p>
  @if(job.findings().reuseCaveat().isPresent())<p>${job.findings().reuseCaveat().get()}</p>@endif
  @for(var failed : view.cases().failed())
    <h3><a href="${Links.line(job, view.offsetOf(failed).orElse(0L))}">${failed.name()}</a></h3>
    @if(!failed.explanation().isEmpty())<pre class="details">${failed.explanation()}</pre>@endif
  @endfor
  @if(!view.cases().failed().isEmpty() && job.findings().counts().failed() > view.cases().failed().size())
    <p><a href="#cases">All ${job.findings().counts().failed()} failed test cases</a></p>
  @endif
  @if(!job.excerpt().isEmpty() && view.cases().failed().isEmpty())
    <div class="excerpt">
      @for(var line : job.excerpt())
        @if(line.afterGap())<span class="quiet" aria-label="Lines are left out">⋯</span>@endif
        @if(line.offset() < 0)<span>${line.text()}</span>@else<a class="${telling.contains(line.offset()) ? "telling" : "context"}" href="${Links.line(job, line.offset())}">${line.text()}</a>@endif
      @endfor
    </div>
  @endif
  <p><small>
    @if(!view.cases().failed().isEmpty() && !job.findings().excerpt().isEmpty())<a href="${Links.line(job, job.tellingLines().get(0).offset())}">The command's output</a> · @endif
    <a href="${Links.run(job.run())}?like=${job.id()}#jobs">Jobs that ended the same way</a> · <a href="?q=ERROR:#viewer">Errors in the log</a>
  </small></p>
</div>
