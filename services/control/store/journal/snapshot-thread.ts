import { workerData } from 'node:worker_threads';
import { Teardown } from '#runtime/service/teardown';
import { answerJobs, giveWay } from '#runtime/work/jobs';
import { connectDatabase } from '../database/database.js';
import { renewSnapshot } from './snapshot-store.js';

giveWay();
// Its connections close with the thread.
const database = connectDatabase(workerData as string, new Teardown());

answerJobs((campaign: string) => renewSnapshot(database, campaign));
