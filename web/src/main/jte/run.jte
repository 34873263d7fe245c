@import io.loligo.facets.Words
@import io.loligo.runner.store.StoredJob
@import io.loligo.web.Links
@param io.loligo.runner.store.StoredRun run
@param java.util.List<StoredJob> jobs
@template.layout(title = run.suite(), content = @`
  <nav aria-label="Path"><a href="/">Runs</a> / ${run.name()}</nav>
  <section id="run" data-live>
    <h1>${run.suite()} @template.parts.status(run.status())</h1>
    @template.parts.progress(run)
    <dl>
      <div><dt>Jobs</dt><dd>${run.tally()}</dd></div>
      <div><dt>Started</dt><dd>@template.parts.time(run.startedAt())</dd></div>
      <div><dt>Time</dt><dd>${Words.duration(run.elapsed())}</dd></div>
      <div><dt>Owner</dt><dd>${run.owner()}</dd></div>
      <div><dt>Archive</dt><dd><code>${run.archive().toString()}</code></dd></div>
      @if(run.uploaded().isPresent())
        <div><dt>Uploaded to</dt><dd><code>${run.uploaded().get()}</code></dd></div>
      @endif
    </dl>
    <table>
      <thead><tr><th>Job</th><th>Status</th><th>Description</th><th>Time</th></tr></thead>
      <tbody>
        @for(StoredJob job : jobs)
          <tr>
            <td>${job.id()}</td>
            <td>@template.parts.status(job.status())</td>
            <td class="wide"><a href="${Links.job(job)}">${job.description()}</a><small>${job.detail()}</small></td>
            <td>${job.time()}</td>
          </tr>
        @endfor
      </tbody>
    </table>
  </section>
`)
