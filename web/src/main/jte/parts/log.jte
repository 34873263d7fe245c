@import io.loligo.web.Links
@param io.loligo.web.JobView view
@param io.loligo.web.Query query
!{var window = view.log().window();}
!{boolean placed = !(query.get("at") + query.get("from") + query.get("before")).isEmpty();}
!{String link = query.only("file").with("at", "") + (query.get("file").isEmpty() ? "" : "&");}
<h2 id="viewer">${view.log().name()}</h2>
<form class="row" action="#viewer">
  <input type="hidden" name="file" value="${query.get("file")}">
  <label>Node <select name="node">
    <option value="">all</option>
    @for(String node : view.nodes())<option value="${node}" selected="${node.equals(query.get("node"))}">${view.nodeLabel(node)}</option>@endfor
  </select></label>
  <label>Search <input type="search" name="q" value="${query.get("q")}"></label>
  <button>Show</button>
  <a href="${query.with("from", 0)}#viewer">Start</a>
  <a id="earlier" href="${query.with("before", window.start())}#viewer" hidden="${window.start() == 0}">Earlier</a>
  <a id="later" href="${query.with("from", window.end())}#viewer" hidden="${window.end() >= window.size()}">Later</a>
  <a href="${query.with("before", query.get("q").isEmpty() ? "" : window.size())}#viewer">End</a>
  <a href="${Links.file(view.job(), view.log().name())}">Raw</a>
  <label><input type="checkbox" id="prefixes"> Times and loggers</label>
</form>
<div id="log" class="card" tabindex="0" role="region" aria-label="Log" data-source="/api${Links.job(view.job())}/log${query.with("from", "")}"
     data-link="${link}" data-end="${window.end()}" data-mode="${placed ? "still" : query.get("q").isEmpty() ? "tail" : "search"}">
  @for(var section : view.sections(placed || !query.get("q").isEmpty() || !query.get("node").isEmpty()))
    @if(section.heading().isPresent())
      <details open="${section.open()}"><summary>@template.parts.line(section.heading().get(), link)</summary>
        @for(var line : section.lines())@template.parts.line(line, link)@endfor
      </details>
    @else
      @for(var line : section.lines())@template.parts.line(line, link)@endfor
    @endif
  @endfor
  <p class="quiet">No line to show here.</p>
</div>
