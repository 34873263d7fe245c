@param String verb
@param String text
@param String back
@param String visitor
@template.layout(title = verb, content = @`
  <form class="card dialog" method="post">
    <h1>Are you sure?</h1>
    <p>${text}</p>
    @if(visitor.isEmpty())<p class="row">@template.parts.token()</p>@else<p class="quiet">You are ${visitor}.</p>@endif
    <p class="row"><button class="danger">${verb}</button> <a class="button" href="${back}">Cancel</a></p>
  </form>
`)
