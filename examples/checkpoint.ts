// npm run example:checkpoint: sums three partitions. Kill it at any moment and run it again: the total is exact.
// The total is saved with the offsets at each marker, in checkpoint.json, or in the file that --state names.
import { reduce } from 'rxjs';
import { barrierMerge } from 'rxjs-barrier';
import { readPartition } from './checkpoint/partitions.js';
import { openCheckpoints } from './checkpoint/saved.js';
import { fail } from './support/commandLine.js';

const { restored, save } = await openCheckpoints().catch(fail);
const partitions = restored.offsets.map((offset, partition) => readPartition(partition, offset));

barrierMerge(partitions, { marker: (message) => (message.type === 'marker' ? message.id : undefined) })
  .pipe(
    reduce((total, message) => {
      if (message.type === 'payment') return total + message.amount;
      // The total holds every payment before these offsets and none after.
      // Under `merge`, a fast partition would be ahead of them, and a restart would count it twice.
      save({ id: message.id, offsets: message.offsets, total });
      return total;
    }, restored.total),
  )
  .subscribe({ next: (total) => console.log(`Final total: ${total}`), error: fail });
