@param String message
@template.layout(title = "Not available", content = @`
  <h1>Not available</h1>
  <p>${message}</p>
`)
