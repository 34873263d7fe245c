// Follows a log. The server has rendered its first lines, and this script appends new ones.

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

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

// The same markup as parts/line.jte.
function lineOf(log, {offset, prefix, node, kind, parts}) {
  const line = element('div', {id: `L${offset}`, className: kind});
  line.append(
    element('a', {href: `${log.dataset.link}at=${offset}#${line.id}`, ariaLabel: 'Link to this line'}),
    element('span', {className: 'prefix', textContent: prefix}),
    ...node ? [element('span', {className: 'node', title: node, textContent: `${node} `})] : [],
    ...parts.map(({text, style}) => style ? element('span', {className: style, textContent: text}) : text));
  return line;
}

function append(log, {shown}) {
  const end = log.lastElementChild;
  if (shown.starts_task) {
    const task = element('details', {open: true});
    task.appendChild(element('summary')).append(lineOf(log, shown));
    end.before(task);
  } else if (end.previousElementSibling?.matches('details')) {
    end.previousElementSibling.append(lineOf(log, shown));
  } else {
    end.before(lineOf(log, shown));
  }
}

// Removes the oldest lines beyond MOST_LINES. A task's heading stays while any of its lines remain.
function dropOldest(log) {
  const lines = [...log.querySelectorAll('div')];
  if (lines.length <= MOST_LINES) return;
  const first = lines.at(-MOST_LINES);
  for (const line of lines.slice(0, -MOST_LINES)) {
    const task = line.closest('details');
    if (task && !task.contains(first)) task.remove();
    else if (!line.closest('summary')) line.remove();
  }
  moveLink('earlier', 'before', first.id.slice(1), false);
}

export async function followLog(log, pause) {
  const tails = log.dataset.mode === 'tail';
  let from = log.dataset.end;
  if (tails) log.scrollTop = log.scrollHeight;
  while (tails || (log.dataset.mode === 'search' && log.getElementsByTagName('div').length < MOST_FOUND)) {
    const reply = document.hidden ? null : await fetch(withQuery(log.dataset.source, 'styled=1&from', from)).catch(() => null);
    const more = reply?.ok ? await reply.json().catch(() => null) : null;
    if (more) {
      const atEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
      for (const line of more.lines) append(log, line);
      dropOldest(log);
      if (atEnd && tails) log.scrollTop = log.scrollHeight;
      // If the log is shorter than what has been read, the job was retried, so start from the beginning.
      from = more.size < from ? 0 : more.end;
      moveLink('later', 'from', from, tails || more.end >= more.size);
      if (more.complete) return;
    }
    await pause(more && more.end < more.size && more.end > more.start ? 100 : 1000);
  }
}
