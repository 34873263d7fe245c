@import io.loligo.facets.Words
@import io.loligo.web.Links
@param java.util.List<io.loligo.runner.store.StoredRun> runs
@param java.util.Map<String, java.util.List<String>> choices
@param int page
@param boolean hasMore
@param io.loligo.web.Query query
@template.layout(title = "Runs", content = @`
  <h1>Runs</h1>
  <form class="row">
    @for(var filter : choices.entrySet())
      <label><span class="word">${filter.getKey()}</span> <input name="${filter.getKey()}" value="${query.get(filter.getKey())}" list="${filter.getKey()}-choices" placeholder="any" size="12"></label>
      <datalist id="${filter.getKey()}-choices">@for(String choice : filter.getValue())<option>${choice}</option>@endfor</datalist>
    @endfor
    <button>Filter</button>
  </form>
  <section id="runs" data-live>
    @if(runs.isEmpty() && query.values().isEmpty())
      <p>No run yet. Start one with <code>loligo openstack --suite dummy</code>.</p>
    @elseif(runs.isEmpty())
      <p>No run matches. <a href="/">Show all</a></p>
    @else
      <table>
        <thead><tr><th>Status</th><th>Run</th><th>Jobs</th><th>Owner</th><th>Started</th><th>Time</th></tr></thead>
        <tbody>
          @for(var run : runs)
            <tr>
              <td>@template.parts.status(run.status())</td>
              <td class="wide"><a href="${Links.run(run.name())}">${run.info().suite().isEmpty() ? run.name() : run.info().suite()}</a> <span class="quiet">${run.info().branch()} ${run.info().shortRevision()}</span><small>${run.name()}</small></td>
              <td>@template.parts.progress(run.counts(), run.total())<small>${run.tally()}</small></td>
              <td>${run.info().owner()}</td>
              <td>@template.parts.time(run.startedAt())</td>
              <td>${Words.duration(run.elapsed())}<small>${run.timeLeft().map(left -> "about " + Words.duration(left) + " left").orElse("")}</small></td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
    @template.parts.pager(query, page, hasMore)
  </section>
`)
