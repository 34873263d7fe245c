@import io.loligo.facets.Words
@param java.util.List<io.loligo.runner.store.StoredMachine> machines
@param boolean linksJobs
<table class="machines">
  <thead><tr><th>Name</th><th>Roles</th><th>Flavor</th><th>Address</th><th>Age</th><th>Shell</th></tr></thead>
  <tbody>
    @for(var machine : machines)
      <tr>
        <td>@if(linksJobs)<a href="${io.loligo.web.Links.job(machine.run(), machine.job())}">${machine.name()}</a>@else${machine.name()}@endif</td>
        <td class="wraps">${String.join(" ", machine.roles())}</td>
        <td>${machine.flavor()}@if(machine.volumes() > 0)<small>${machine.volumes()} × ${machine.volumeSize()} GB</small>@endif</td>
        <td>${machine.ssh().host()}</td>
        <td>${machine.up() ? Words.duration(machine.age()) : ""}</td>
        <td class="wide">@if(machine.up() && machine.idleUntil().isPresent())idle until @template.parts.time(machine.idleUntil().get())@elseif(machine.up())<code>loligo ${machine.sshArguments()}</code>@else<span class="quiet">released</span>@endif</td>
      </tr>
    @endfor
  </tbody>
</table>
