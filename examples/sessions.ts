// npm run example:sessions: sessions expire 1000 ms after their last request, unless they log out first.
import { map, merge, timer, type Observable } from 'rxjs';
import { expireAfter } from 'rxjs-barrier';

function at(ms: number, session: string): Observable<string> {
  return timer(ms).pipe(map(() => session));
}

const requests$ = merge(at(0, 'busy'), at(50, 'idle'), at(100, 'leaving'), at(200, 'busy'), at(400, 'busy'));
const logouts$ = at(300, 'leaving');

requests$
  .pipe(
    expireAfter(1000, {
      key: (session) => session,
      cancel: logouts$,
      onDrop: (session, reason) =>
        console.log(`${session} ${reason === 'replaced' ? 'kept alive' : 'logged out'}`),
    }),
  )
  .subscribe((session) => console.log(`${session} expired`));
