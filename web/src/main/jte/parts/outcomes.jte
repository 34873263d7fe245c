@import io.loligo.facets.Words
@import io.loligo.web.HistoryView
@import io.loligo.web.Links
@param String id
@param java.util.List<io.loligo.runner.results.SuiteHistory.Row> rows
@param java.util.List<io.loligo.runner.results.SuiteHistory.Column> columns
<div class="card scrolls" tabindex="0" role="region" aria-label="Results by revision">
  <table id="${id}" class="history">
    <thead><tr><th>Name</th><th>Failed</th><th>Flaky on</th><th>Mean time</th>
      @for(int column = columns.size() - 1; column >= 0; column--)<th class="revision"><a href="${Links.run(columns.get(column).latest().name())}">${HistoryView.label(columns.get(column))}</a></th>@endfor
    </tr></thead>
    <tbody>
      @for(var row : rows)
        <tr>
          <th scope="row">@if(row.testCase().isEmpty())<a href="?job=${Links.escape(row.job())}">${row.job()}</a>@else${row.testCase()}<small>${row.job()}</small>@endif</th>
          <td>${row.failures()} of ${row.outcomes().size()}</td>
          <td>${row.flakyRevisions() == 0 ? "" : Words.count(row.flakyRevisions(), "revision")}</td>
          <td>${Words.shortDuration(row.meanDuration())}</td>
          @for(int column = columns.size() - 1; column >= 0; column--)
            !{var cell = HistoryView.cell(row, column);}
            <td class="cell">@if(cell.isPresent())<a class="${cell.get().style()}" href="${Links.job(cell.get().job())}" title="${cell.get().text()}" aria-label="${cell.get().text()}">${cell.get().sign()}</a>@endif</td>
          @endfor
        </tr>
      @endfor
    </tbody>
  </table>
</div>
