@import io.loligo.runner.results.Comparison
@import io.loligo.web.Links
@param String run
@param String earlier
@param Comparison comparison
@template.layout(title = "Comparison", content = @`
  <nav aria-label="Path"><a href="/">Runs</a> / <a href="${Links.run(run)}">${run}</a> / comparison</nav>
  <h1>Since <a href="${Links.run(earlier)}">${earlier}</a></h1>
  @template.parts.regressions(comparison.regressions())
  @for(var each : comparison.changes().entrySet())
    @if(!each.getValue().isEmpty() || each.getKey() == Comparison.Kind.BROKE)<h2>${each.getKey().title()}: ${each.getValue().size()}</h2>@endif
    @if(!each.getValue().isEmpty() && each.getKey() != Comparison.Kind.STILL_PASSES)
      <table><tbody>
        @for(var change : each.getValue().stream().limit(200).toList())
          <tr>
            <td>@if(change.before().isPresent())@template.parts.status(change.before().get().status())@endif${change.before().isPresent() && change.after().isPresent() ? " → " : ""}@if(change.after().isPresent())@template.parts.status(change.after().get().status())@endif</td>
            <td class="wide"><a href="${Links.job(change.job())}">${change.job().description()}</a><small class="brief">${change.job().detail()}</small>
              @for(String name : change.brokenCases().stream().limit(20).toList())<small><span class="status fail">broke</span> ${name}</small>@endfor
              @for(String name : change.fixedCases().stream().limit(20).toList())<small><span class="status pass">fixed</span> ${name}</small>@endfor
              @if(Math.max(change.brokenCases().size(), change.fixedCases().size()) > 20)<small>In all, ${change.brokenCases().size()} broke and ${change.fixedCases().size()} were fixed.</small>@endif
            </td>
          </tr>
        @endfor
      </tbody></table>
      @if(each.getValue().size() > 200)<p class="quiet"><code>loligo compare</code> lists them all.</p>@endif
    @endif
  @endfor
`)
