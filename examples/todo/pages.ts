import { type Html, html } from "@plinth/std/web";
import type { Task } from "./tables.ts";

export const VIEWS = ["all", "open", "done"] as const;
export const MAX_NAME = 200;

/** What each form sends back beside its own fields. */
export interface FormState {
  csrf: string;
  show: typeof VIEWS[number];
}

function renderLayout(body: Html): Html {
  return html`
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>Tasks</title>
        <link rel="icon" href="/static/icon.svg">
        <link rel="stylesheet" href="/static/style.css">
      </head>
      <body>
        <main>${body}</main>
      </body>
    </html>
  `;
}

function renderForm(action: string, { csrf, show }: FormState, fields: Html): Html {
  return html`
    <form method="post" action="${action}">
      <input type="hidden" name="csrf" value="${csrf}">
      <input type="hidden" name="show" value="${show}">
      ${fields}
    </form>
  `;
}

function renderTask({ id, name, done }: Task, state: FormState): Html {
  const toggle = html`
    <button class="check" name="done" value="${!done}" aria-pressed="${done}"
      aria-label="Done: ${name}">✓</button>
  `;
  const remove = html`<button class="remove" aria-label="Delete: ${name}">×</button>`;
  return html`
    <li class="${done ? "done" : "open"}">
      ${renderForm(`/tasks/${id}`, state, toggle)}
      <span dir="auto">${name}</span>
      ${renderForm(`/tasks/${id}/delete`, state, remove)}
    </li>
  `;
}

export function renderListPage(tasks: Task[], state: FormState): Html {
  const visibleTasks = tasks.filter(({ done }) => state.show !== (done ? "open" : "done"));
  const entry = html`
    <input name="name" aria-label="New task" placeholder="What needs doing?" maxlength="${MAX_NAME}"
      autocomplete="off" required autofocus>
    <button>Add</button>
  `;
  const links = VIEWS.map((view) =>
    html`<a href="/?show=${view}" aria-current="${view === state.show}">${view}</a>`
  );
  const list = visibleTasks.length > 0
    ? html`<ul>${visibleTasks.map((task) => renderTask(task, state))}</ul>`
    : html`<p class="empty">Nothing here.</p>`;
  return renderLayout(html`
    <header>
      <h1>Tasks</h1>
      <p>${tasks.filter(({ done }) => !done).length} of ${tasks.length} left</p>
    </header>
    ${renderForm("/tasks", state, entry)} ${list}
    <footer>
      <nav>${links}</nav>
      <a href="/tasks.pdf">Download PDF</a>
    </footer>
  `);
}

export function renderErrorPage(message: string): Html {
  return renderLayout(
    html`<h1>That did not work</h1><p>${message}</p><a href="/">Back to your tasks</a>`,
  );
}
