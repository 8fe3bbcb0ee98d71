// Requests. Every address is relative, so that the page also works when it is mounted.

export async function request(address, settings) {
  let response;
  try {
    response = await fetch(address, settings);
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Error("pinlife does not answer. Start it again, then try once more.");
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Error(body.detail ?? `The server answered with status ${response.status}.`);
}

// Reads lines of JSON up to the outcome. Aborting `signal` cancels the work on the server.
export async function job(address, file, options, signal, onProgress) {
  const body = new FormData();
  if (file) body.append("file", file);
  body.append("options", JSON.stringify(options));
  const response = await request(address, { method: "POST", body, signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let unread = ""; ; ) {
    const { value, done } = await reader.read();
    signal.throwIfAborted();
    if (done) throw new Error("The connection ended before the answer came. Try again.");
    const lines = (unread + value).split("\n");
    unread = lines.pop();
    for (const line of lines.map((text) => JSON.parse(text))) {
      if (line.outcome) return line.outcome;
      onProgress(line);
    }
  }
}

export async function report(ending, result, signal) {
  if (ending === "json") return new Blob([result], { type: "application/json" });
  return (await request(`api/report/${ending}`, { method: "POST", body: result, signal })).blob();
}
