@import gg.jte.Content
@param String title
@param Content content
<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${title} · Loligo</title>
  <link rel="icon" href="/assets/icon.svg">
  <link rel="stylesheet" href="/assets/loligo.css">
  <script type="module" src="/assets/live.js"></script>
</head>
<body>
  <header>
    <a class="brand" href="/"><img src="/assets/icon.svg" alt="" width="22" height="22">Loligo</a>
    <nav aria-label="Sections"><a href="/">Runs</a> <a href="/machines">Machines</a> <a href="/queue">Queue</a> <a href="/lab">Lab</a></nav>
    <span id="offline" role="status" hidden>Not connected: this page may be out of date</span>
  </header>
  <main>${content}</main>
</body>
</html>
