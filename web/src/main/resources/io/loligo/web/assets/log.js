// Follows a log. The server has rendered its first lines, and this adds those that come later.

const MOST_LINES = 5000;
const MOST_FOUND = 1000;

const withQuery = (address, name, value) => `${address}${address.endsWith('?') ? '' : '&'}${name}=${value}`;

function moveLink(id, name, offset, hidden) {
  const link = document.getElementById(id);
  const address = new URL(link.href);
  address.searchParams.set(name, offset);
  link.href = address;
  link.hidden = hidden;
}

function lineOf(log, {offset, text}) {
  const line = document.createElement('div');
  const link = document.createElement('a');
  line.id = `L${offset}`;
  link.href = `${withQuery(log.dataset.link, 'at', offset)}#${line.id}`;
  link.ariaLabel = 'Link to this line';
  line.append(link, text);
  return line;
}

export async function followLog(log, pause) {
  const tails = log.dataset.mode === 'tail';
  let from = log.dataset.end;
  if (tails) log.scrollTop = log.scrollHeight;
  while (tails || (log.dataset.mode === 'search' && log.childElementCount < MOST_FOUND)) {
    const reply = document.hidden ? null : await fetch(withQuery(log.dataset.source, 'from', from)).catch(() => null);
    const more = reply?.ok ? await reply.json().catch(() => null) : null;
    if (more) {
      const atEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
      log.lastElementChild.before(...more.lines.map(line => lineOf(log, line)));
      if (log.childElementCount > MOST_LINES) {
        while (log.childElementCount > MOST_LINES) log.firstElementChild.remove();
        moveLink('earlier', 'before', log.firstElementChild.id.slice(1), false);
      }
      if (atEnd && tails) log.scrollTop = log.scrollHeight;
      // A log that is shorter than what has been read is that of a new try.
      from = more.size < from ? 0 : more.end;
      moveLink('later', 'from', from, tails || more.end >= more.size);
      if (more.complete) return;
    }
    await pause(more && more.end < more.size && more.end > more.start ? 100 : 1000);
  }
}
