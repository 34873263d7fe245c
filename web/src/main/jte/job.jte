@import io.loligo.runner.store.StoredMachine
@import io.loligo.web.Links
@param io.loligo.runner.store.StoredRun run
@param io.loligo.runner.store.StoredJob job
@param java.util.List<StoredMachine> machines
@template.layout(title = job.description(), content = @`
  <nav aria-label="Path"><a href="/">Runs</a> / <a href="${Links.run(run.name())}">${run.name()}</a> / job ${job.id()}</nav>
  <section id="job" data-live>
    <h1>${job.description()} @template.parts.status(job.status()) <small>${job.time()}</small></h1>
    @if(job.status().isFinal() && !job.detail().isEmpty())
      <div class="reason ${job.status().word()}">
        <p>${job.detail()}</p>
        @if(!job.output().isEmpty())<pre>${job.output()}</pre>@endif
      </div>
    @elseif(!job.detail().isEmpty())
      <p class="quiet">${job.detail()}</p>
    @endif
    @if(!machines.isEmpty())
      <h2>Machines</h2>
      <table>
        <thead><tr><th>Name</th><th>Roles</th><th>Flavor</th><th>Volumes</th><th>Address</th><th>Shell</th></tr></thead>
        <tbody>
          @for(StoredMachine machine : machines)
            <tr>
              <td>${machine.name()}</td>
              <td class="wraps">${String.join(" ", machine.roles())}</td>
              <td>${machine.flavor()}</td>
              <td>${machine.volumes() == 0 ? "no volumes" : machine.volumes() + " × " + machine.volumeSize() + " GB"}</td>
              <td>${machine.ssh().host()}</td>
              <td class="wide">@if(machine.up())<code>loligo ${machine.sshArguments()}</code>@else<span class="quiet">destroyed</span>@endif</td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </section>
  <h2>Log</h2>
  <p id="earlier" class="quiet" hidden>This is the end of the log. All of it is in <code>${run.archive().toString()}/${job.id()}/teuthology.log</code>.</p>
  <pre id="log" tabindex="0" aria-label="Log" data-source="${Links.job(job)}/log"></pre>
`)
