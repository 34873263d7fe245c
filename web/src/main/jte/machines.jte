@import io.loligo.web.Links
@param java.util.Map<io.loligo.runner.store.StoredRun, java.util.List<io.loligo.runner.store.StoredMachine>> byRun
@template.layout(title = "Machines", content = @`
  <h1>Running machines</h1>
  <section id="machines" data-live>
    @if(byRun.isEmpty())<p>No job has a machine now.</p>@endif
    @for(var each : byRun.entrySet())
      <div class="row title">
        <h2><a href="${Links.run(each.getKey().name())}">${each.getKey().name()}</a> @template.parts.status(each.getKey().status())</h2>
        @if(each.getKey().endedAt().isEmpty())
          <a class="button danger" href="${Links.run(each.getKey().name())}/kill">Kill</a>
        @elseif(!each.getKey().placement().scope().isEmpty())
          <a class="button danger" href="${Links.run(each.getKey().name())}/teardown">Tear down</a>
        @endif
      </div>
      @template.parts.machines(each.getValue(), true)
    @endfor
  </section>
`)
