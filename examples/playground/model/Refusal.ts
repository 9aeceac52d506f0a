/** Input that cannot be drawn. Its message is for the person who typed it. */
export class Refusal extends Error {}
