@param io.loligo.web.Query query
@param int page
@param boolean hasMore
@if(page > 1 || hasMore)
  <nav class="row" aria-label="Pages">
    @if(page > 1)<a class="button" rel="prev" href="${query.with("page", page - 1)}">Previous</a>@endif
    <span>Page ${page}</span>
    @if(hasMore)<a class="button" rel="next" href="${query.with("page", page + 1)}">Next</a>@endif
  </nav>
@endif
