<label>Token <input type="password" name="token" required autocomplete="off" aria-describedby="token-hint"></label>
<small id="token-hint">Run <code>loligo token</code> to get one.</small>
