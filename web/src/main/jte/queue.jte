@import io.loligo.facets.Words
@import io.loligo.runner.store.JobQueue
@import io.loligo.web.Links
@param java.util.List<JobQueue.Tube> tubes
@param java.util.List<io.loligo.runner.store.ProcessLeases.HolderStatus> workers
@param java.util.List<JobQueue.Waiting> waiting
@template.layout(title = "Queue", content = @`
  <div class="row title"><h1>Queue</h1> <a class="button" href="/schedule">Schedule</a></div>
  <section id="queue" data-live>
    <h2>Workers</h2>
    @if(workers.isEmpty())
      <p>No worker is running. Start one with <code>loligo worker</code>.</p>
    @else
      <table id="workers">
        <thead><tr><th>Worker</th><th>Tubes</th><th>Jobs</th><th>Since</th></tr></thead>
        <tbody>
          @for(var worker : workers)
            <tr>
              <td class="wide">${worker.holder().name()} @if(worker.silence().compareTo(worker.holder().lease().dividedBy(2)) > 0)<span class="status dead">silent for ${Words.duration(worker.silence())}</span>@endif</td>
              <td>${worker.holder().tubes().isEmpty() ? "every tube" : String.join(", ", worker.holder().tubes())}</td>
              <td>${worker.jobs()} of ${worker.holder().maxJobs()}</td>
              <td>@template.parts.time(worker.startedAt())</td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
    <h2>Waiting</h2>
    <p class="row">@for(var tube : tubes)<span>${tube.name()}: ${Words.count(tube.count(), "job")} @if(tube.paused())<span class="status dead">paused</span>@endif</span>@endfor</p>
    @if(waiting.isEmpty())
      <p>No job is waiting.</p>
    @else
      <table id="waiting">
        <thead><tr><th>Priority</th><th>Tube</th><th>Job</th><th>Waits for</th></tr></thead>
        <tbody>
          @for(var job : waiting)
            <tr>
              <td>${job.priority()}</td>
              <td>${job.tube()}</td>
              <td class="wide"><a href="${Links.job(job.run(), job.job())}">${job.description()}</a><small>job ${job.job()} of ${job.run()}</small></td>
              <td class="wraps">${job.detail().isEmpty() ? "its turn" : job.detail()}</td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </section>
`)
