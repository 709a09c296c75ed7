// The daemon's HTTP API. A refusal becomes an Error with the daemon's own words.

export const pagePath = (id) => `/api/pages/${encodeURIComponent(id)}`;
export const notebookPath = (name) => `/api/notebooks/${encodeURIComponent(name)}`;

export async function request(method, path, body) {
  const isJson = body !== undefined && !(body instanceof Blob);
  const response = await fetch(path, {
    method,
    body: isJson ? JSON.stringify(body) : body,
    headers: { "Content-Type": isJson ? "application/json" : "application/octet-stream" },
  }).catch(() => {
    throw new Error("inkd cannot be reached just now.");
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(refusal.error), { status: response.status });
}

export const api = async (...details) => (await request(...details)).json();
