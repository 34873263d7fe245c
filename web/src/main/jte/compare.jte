@import io.loligo.runner.results.Comparison
@import io.loligo.web.Links
@param String run
@param String earlier
@param Comparison comparison
@template.layout(title = "Comparison", content = @`
  <nav aria-label="Path"><a href="/">Runs</a> / <a href="${Links.run(run)}">${run}</a> / comparison</nav>
  <h1>Since <a href="${Links.run(earlier)}">${earlier}</a></h1>
  @for(var each : comparison.changes().entrySet())
    @if(!each.getValue().isEmpty() || each.getKey() == Comparison.Kind.BROKE)<h2>${each.getKey().title()}: ${each.getValue().size()}</h2>@endif
    @if(!each.getValue().isEmpty() && each.getKey() != Comparison.Kind.STILL_PASSES)
      <table><tbody>
        @for(var change : each.getValue().stream().limit(200).toList())
          <tr>
            <td>@if(change.before().isPresent())@template.parts.status(change.before().get().status())@endif${change.before().isPresent() && change.after().isPresent() ? " → " : ""}@if(change.after().isPresent())@template.parts.status(change.after().get().status())@endif</td>
            <td class="wide"><a href="${Links.job(change.job())}">${change.job().description()}</a><small class="brief">${change.job().detail()}</small></td>
          </tr>
        @endfor
      </tbody></table>
      @if(each.getValue().size() > 200)<p class="quiet"><code>loligo compare</code> lists them all.</p>@endif
    @endif
  @endfor
`)
