@param String message
@param boolean needsToken
@template.layout(title = "Not available", content = @`
  <div class="card dialog">
    <h1>Not available</h1>
    @if(needsToken)
      <p>This needs a valid token.</p>
      <form class="row">@template.parts.token() <button>Continue</button></form>
    @else
      <p>${message}</p>
    @endif
  </div>
`)
