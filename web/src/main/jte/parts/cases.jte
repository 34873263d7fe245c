@import io.loligo.facets.Words
@import io.loligo.web.Links
@param io.loligo.web.JobView view
@param io.loligo.web.Query query
<h2 id="cases">Test cases <small>${view.job().findings().counts().text()}</small></h2>
<ul id="case-list" class="card list">
  @for(var each : view.cases().shown())
    !{var offset = view.offsetOf(each);}
    <li><span><span class="status ${each.status().word()}">${each.status().word()}</span>
      @if(offset.isPresent())<a href="${Links.line(view.job(), offset.get())}">${each.name()}</a>@else${each.name()}@endif
      <span class="quiet">${each.headline()}</span></span> <small>${Words.shortDuration(each.duration())}</small></li>
  @endfor
</ul>
@template.parts.pager(query, view.cases().page(), view.cases().hasMore())
