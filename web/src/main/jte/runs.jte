@import io.loligo.facets.Words
@import io.loligo.runner.store.StoredRun
@import io.loligo.web.Links
@param java.util.List<StoredRun> runs
@template.layout(title = "Runs", content = @`
  <h1>Runs</h1>
  <section id="runs" data-live>
    @if(runs.isEmpty())
      <p>No run yet. Start one with <code>loligo openstack --suite dummy</code>.</p>
    @else
      <table>
        <thead><tr><th>Status</th><th>Run</th><th>Jobs</th><th>Started</th><th>Time</th></tr></thead>
        <tbody>
          @for(StoredRun run : runs)
            <tr>
              <td>@template.parts.status(run.status())</td>
              <td class="wide"><a href="${Links.run(run.name())}">${run.suite()}</a><small>${run.name()}</small></td>
              <td>@template.parts.progress(run)<small>${run.tally()}</small></td>
              <td>@template.parts.time(run.startedAt())</td>
              <td>${Words.duration(run.elapsed())}</td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </section>
`)
