// Keeps a page current. The server renders everything; this swaps in the parts marked data-live, and follows the log.

const MOST_LOG_CHUNKS = 2000;
const MOST_LOG_CHARACTERS = 4_000_000;
const pause = millis => new Promise(resume => setTimeout(resume, millis));

function localiseTimes(root) {
  for (const time of root.querySelectorAll('time')) {
    time.textContent = new Date(time.dateTime).toLocaleString([], {dateStyle: 'medium', timeStyle: 'short'});
  }
}

function swap(part, fresh) {
  const selecting = !getSelection().isCollapsed && part.contains(getSelection().anchorNode);
  if (!fresh || selecting || fresh.innerHTML === part.innerHTML) return;
  const focused = part.contains(document.activeElement) && document.activeElement.getAttribute('href');
  part.replaceChildren(...fresh.childNodes);
  if (focused) part.querySelector(`[href="${CSS.escape(focused)}"]`)?.focus({preventScroll: true});
}

async function refresh() {
  const reply = await fetch(location.href);
  if (!reply.ok) return;
  const page = new DOMParser().parseFromString(await reply.text(), 'text/html');
  localiseTimes(page);
  for (const part of document.querySelectorAll('[data-live]')) swap(part, page.getElementById(part.id));
}

async function followStore() {
  let stale = false;
  let changes = null;
  // A browser allows six connections to a host, so tabs in the background give theirs up.
  const connect = () => {
    changes?.close();
    if (document.hidden) return;
    changes = new EventSource('/changes');
    changes.addEventListener('change', () => { stale = true; });
    changes.onopen = changes.onerror = event => { document.getElementById('offline').hidden = event.type === 'open'; };
  };
  document.addEventListener('visibilitychange', connect);
  connect();
  for (let tick = 1; ; tick++) {
    await pause(250);
    const clocksRun = tick % 8 === 0 && !document.hidden && document.querySelector('.status.running, .status.booting');
    if (stale || clocksRun) {
      stale = false;
      await refresh().catch(() => {});
    }
  }
}

async function followLog(log) {
  let from = null;
  let characters = 0;
  for (;;) {
    const reply = await fetch(log.dataset.source + (from === null ? '' : `?from=${from}`)).catch(() => null);
    const text = reply?.ok ? await reply.text().catch(() => null) : null;
    if (text !== null) {
      const atEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
      let cut = from === null && reply.headers.get('Loligo-Start') !== '0';
      if (text) log.append(text);
      characters += text.length;
      while (characters > MOST_LOG_CHARACTERS || log.childNodes.length > MOST_LOG_CHUNKS) {
        characters -= log.firstChild.length;
        log.firstChild.remove();
        cut = true;
      }
      if (cut) document.getElementById('earlier').hidden = false;
      if (atEnd) log.scrollTop = log.scrollHeight;
      from = reply.headers.get('Loligo-End');
      if (reply.headers.get('Loligo-State') === 'complete') return;
    }
    await pause(reply?.headers.get('Loligo-State') === 'more' ? 50 : 700);
  }
}

localiseTimes(document);
if (document.querySelector('[data-live]')) followStore();
const log = document.getElementById('log');
if (log) followLog(log);
