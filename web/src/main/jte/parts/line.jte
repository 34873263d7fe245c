@param io.loligo.web.ShownLine line
@param String link
<div id="L${line.offset()}" class="${line.kind()}"><a href="${link}at=${line.offset()}#L${line.offset()}" aria-label="Link to this line"></a><span class="prefix">${line.prefix()}</span>@if(!line.node().isEmpty())<span class="node" title="${line.node()}">${line.node()} </span>@endif@for(var part : line.parts())@if(part.style().isEmpty())${part.text()}@else<span class="${part.style()}">${part.text()}</span>@endif@endfor</div>
