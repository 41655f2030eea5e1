import type { ModelServiceClient } from '#proto/model';

type Answer = { seq: number };

/** Notes the journal position of each of the model's answers, since the model moves on while a decision is made. */
export function notingAnswers(model: ModelServiceClient): {
  client: ModelServiceClient;
  takeAnswerSeqs: () => number[];
} {
  const seqs: number[] = [];
  const note = <T extends Answer>(answer: T): T => (seqs.push(answer.seq), answer);
  async function* noteFirst<T extends Answer>(chunks: AsyncIterable<T>): AsyncIterable<T> {
    let count = 0;
    for await (const chunk of chunks) yield count++ === 0 ? note(chunk) : chunk;
  }
  const client: ModelServiceClient = {
    ...model,
    predict: (request) => model.predict(request).then(note),
    score: (request) => model.score(request).then(note),
    getMap: (request) => noteFirst(model.getMap(request)),
    scoreNodes: (request) => noteFirst(model.scoreNodes(request)),
    getJoint: (request) => noteFirst(model.getJoint(request)),
  };
  return { client, takeAnswerSeqs: () => seqs.splice(0) };
}
