@import io.loligo.web.Links
@param io.loligo.runner.results.FailureGroup group
!{var example = group.example();}
<article class="card reason ${group.example().status().word()}">
  <p class="row">
    <a href="?like=${group.example().id()}#jobs"><b>${group.headline()}</b></a>
    <span class="status ${group.label().word()}">${group.label().word()}</span>
    <small>${group.evidence()}</small>
  </p>
  <pre>${io.loligo.facets.Words.plain(example.detail())}</pre>
  <div class="excerpt">
    @for(var failed : example.findings().reportedFailures().stream().limit(5).toList())
      <a class="telling" href="${Links.line(example, failed.offset())}">${failed.name()}${failed.message().isEmpty() ? "" : ": " + failed.message()}</a>
    @else
      @for(var line : example.tellingLines().stream().limit(5).toList())
        <a class="telling" href="${line.offset() < 0 ? Links.job(example) : Links.line(example, line.offset())}">${line.text()}</a>
      @endfor
    @endfor
  </div>
  @for(var suspect : group.suspects())
    <p class="suspect"><b>Suspect:</b> ${suspect.failedWith()} of ${suspect.jobsWith()} jobs with
      @for(String fragment : suspect.fragments())
        ${fragment.equals(suspect.fragments().get(0)) ? "" : "and "}<a href="?facet=${Links.escape(fragment)}#jobs"><code>${fragment}</code></a>
      @endfor
      failed, ${suspect.failedWithout()} of ${suspect.jobsWithout()} without.</p>
  @endfor
  <p><small>Jobs
    @for(var job : group.jobs().subList(0, Math.min(20, group.jobs().size())))
      <a href="${Links.job(job)}">${job.id()}</a>
    @endfor
    ${group.jobs().size() > 20 ? "and more" : ""}</small></p>
</article>
