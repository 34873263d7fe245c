@param io.loligo.web.Actions.Reply outcome
@param String back
@template.layout(title = outcome.succeeded() ? "Done" : "Not done", content = @`
  <div class="card dialog">
    <h1>${outcome.succeeded() ? "Done" : "Not done"}</h1>
    <pre>${outcome.output()}</pre>
    <p class="row"><a class="button" href="${back}">Back</a> <a class="button" href="/">All runs</a></p>
  </div>
`)
