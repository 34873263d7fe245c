@import io.loligo.web.Links
@param java.util.List<io.loligo.runner.store.Host> hosts
@template.layout(title = "Lab", content = @`
  <h1>Lab</h1>
  <section id="lab" data-live>
    @if(hosts.isEmpty())
      <p>The inventory is empty. Add machines with <code>loligo inventory add -m TYPE HOST</code>.</p>
    @else
      <table>
        <thead><tr><th>Machine</th><th>State</th><th>Type</th><th>System</th><th>Locked by</th><th>Action</th></tr></thead>
        <tbody>
          @for(var host : hosts)
            <tr>
              <td>${host.name()}</td>
              <td><span class="status ${!host.up() ? "fail" : host.lock().isPresent() ? "running" : "pass"}">${!host.up() ? "down" : host.servesAJob() ? "in a job" : host.lock().isPresent() ? "locked" : "free"}</span></td>
              <td>${host.traits().machineType()}<small>${String.join(" ", host.traits().labels())}</small></td>
              <td>${host.traits().osType()} ${host.traits().osVersion()}<small>${host.traits().arch()}</small></td>
              <td class="wide">@if(host.lock().isPresent())${host.lock().get().owner()}, since @template.parts.time(host.lock().get().since())@endif<small>${host.description()}</small></td>
              <td>@if(!host.servesAJob())<a class="button" href="/lab/${Links.escape(host.name())}/${host.lock().isPresent() ? "unlock" : "lock"}">${host.lock().isPresent() ? "Unlock" : "Lock"}</a>@endif</td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </section>
`)
