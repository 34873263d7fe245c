@param io.loligo.web.Query typed
@param String problem
@param String visitor
@template.layout(title = "Schedule", content = @`
  <form class="card dialog" method="post">
    <h1>Schedule</h1>
    @if(!problem.isEmpty())<div class="card reason fail" role="alert"><pre>${problem}</pre></div>@endif
    <fieldset class="row"><legend>Where and when</legend>
      <label>Machine type <input name="machine-type" value="${typed.get("machine-type")}" placeholder="the site's"></label>
      <label>Priority <input name="priority" type="number" min="0" value="${typed.get("priority")}" placeholder="1000"></label>
    </fieldset>
    <fieldset class="row"><legend>A suite</legend>
      <label>Suite <input name="suite" value="${typed.get("suite")}" placeholder="smoke"></label>
      <label>Repository <input name="suite-repo" value="${typed.get("suite-repo")}"></label>
      <label>Branch <input name="suite-branch" value="${typed.get("suite-branch")}"></label>
      <label>Filter <input name="filter" value="${typed.get("filter")}"></label>
      <label>Limit <input name="limit" type="number" min="0" value="${typed.get("limit")}"></label>
    </fieldset>
    <fieldset><legend>Or one job</legend>
      <label>Name of its run <input name="name" value="${typed.get("name")}"></label>
      <label>YAML <textarea name="job" rows="9" spellcheck="false">${typed.get("job")}</textarea></label>
    </fieldset>
    @if(visitor.isEmpty())<p class="row">@template.parts.token()</p>@else<p class="quiet">You are ${visitor}.</p>@endif
    <p class="row"><button>Schedule</button> <a class="button" href="/queue">Cancel</a></p>
  </form>
`)
