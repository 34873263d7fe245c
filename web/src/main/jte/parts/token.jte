<label>Token <input type="password" name="token" required autocomplete="off" aria-describedby="token-hint"></label>
<small id="token-hint"><code>loligo token</code> prints it.</small>
