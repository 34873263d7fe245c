@param io.loligo.runner.Status status
<span class="status ${status.word()}">${status.word()}</span>
