export class Refused extends Error {
  /**
   * @param {number} code
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/**
 * @template T
 * @param {string} route
 * @param {RequestInit} request
 * @returns {Promise<T>}
 */
async function call(route, request) {
  const response = await fetch(`api/${route}`, request).catch((error) => {
    throw request.signal?.aborted ? error : new Error("there is no contact with Petrel; check the Wi-Fi");
  });
  const answer = await response.json();
  if (!response.ok) throw new Refused(response.status, answer.error);
  return answer;
}

/** The time limit of what is large, and not shown as live. */
export const patientMs = 30000;

/**
 * Without its time limit, a phone that has left the Wi-Fi would show old figures as live ones.
 * @template T
 * @param {string} route
 * @returns {Promise<T>}
 */
export const get = (route, withinMs = 4000) => call(route, { signal: AbortSignal.timeout(withinMs) });

/**
 * @template T
 * @param {"POST" | "PUT" | "DELETE"} method
 * @param {string} route
 * @param {BodyInit} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<T>}
 */
export const send = (method, route, body, signal) => call(route, { method, body, signal });
