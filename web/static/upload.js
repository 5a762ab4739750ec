// Sends files one by one with progress, and follows each to its results.
const form = document.querySelector("form.upload");
const list = form.querySelector(".uploads");
let sending = Promise.resolve();

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function link(href, text, className = "") {
  // A token that may only submit has no pages to go to.
  const mayRead = document.querySelector(".masthead nav");
  return mayRead ? Object.assign(element("a", className, text), { href }) : element("span", className, text);
}

const plural = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

function show(row, state, name, ...details) {
  row.replaceChildren(element("span", `badge ${state}`, state), name, ...details);
}

// XMLHttpRequest, since fetch does not report the progress of an upload.
function send(file, project, progress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", "/api/v1/submissions?" + new URLSearchParams({ name: file.name, project }));
    request.setRequestHeader("Content-Type", "application/octet-stream");
    request.responseType = "json";
    request.upload.onprogress = (event) => { progress.value = event.loaded / event.total; };
    request.onerror = () => reject(new Error("It could not be sent. It may be a folder, or over the size limit, or the server is out of reach."));
    request.onload = () => request.status === 202
      ? resolve(request.response)
      : reject(new Error(request.response?.detail ?? `The server answered ${request.status}.`));
    request.send(file);
  });
}

// The file is archived by now, so a server that is restarting is simply asked again.
async function follow(ticket, row, name) {
  for (let pause = 150; ; pause = Math.min(1.5 * pause, 5000)) {
    show(row, ticket.state, name, element("small", "", ticket.message || "Archived; being read."));
    await new Promise((resolve) => setTimeout(resolve, pause));
    const response = await fetch(`/api/v1/submissions/${ticket.id}`).catch(() => null);
    if (response?.ok) ticket = await response.json();
    else if (response?.status < 500) return show(row, "archived", name, element("small", "", "Sign in again to see the result."));
    if (ticket.state === "failed") return show(row, "failed", name, element("small", "", ticket.message));
    if (ticket.state === "done") return row.replaceWith(...ticket.results.map(resultRow));
  }
}

function resultRow(result) {
  const row = element("li", "");
  const href = result.jobs?.length === 1 ? `/jobs/${result.jobs[0]}` : `/files/${result.file_id}`;
  const counts = [[result.jobs?.length, "job"], [result.records, "record"], [result.errors, "error"], [result.warnings, "warning"]];
  const summary = result.message || counts.filter(([n]) => n).map(([n, noun]) => plural(n, noun)).join(", ");
  const name = result.file_id ? link(href, result.file, "name") : element("span", "name", result.file);
  show(row, result.status, name, element("small", "", summary));
  return row;
}

function take(files) {
  const project = form.elements.project.value;
  for (const file of files) {
    const row = list.appendChild(element("li", ""));
    const name = element("span", "name", file.name);
    const progress = Object.assign(element("progress", ""), { value: 0, ariaLabel: `Sending ${file.name}` });
    show(row, "sending", name, progress);
    sending = sending.then(() => send(file, project, progress)).then(
      (ticket) => { follow(ticket, row, name); },
      (error) => show(row, "failed", name, element("small", "", error.message)));
  }
}

form.classList.add("scripted");
form.addEventListener("submit", (event) => event.preventDefault());
form.elements.file.addEventListener("change", ({ target }) => {
  take([...target.files]);
  target.value = "";
});
// The whole page takes a drop: a near miss would else replace it with the file.
addEventListener("dragover", (event) => {
  event.preventDefault();
  form.classList.add("dragging");
});
addEventListener("dragleave", () => form.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  form.classList.remove("dragging");
  take(event.dataTransfer.files);
});
addEventListener("beforeunload", (event) => {
  if (list.querySelector("progress")) event.preventDefault();
});
