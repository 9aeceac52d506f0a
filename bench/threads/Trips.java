import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Phaser;

/** java Trips.java CyclicBarrier|Phaser trips: two threads warm up, then print the ns and the number of timed trips. */
public class Trips {
  public static void main(String[] args) throws Exception {
    int trips = Integer.parseInt(args[1]);
    Phaser phaser = new Phaser(2);
    CyclicBarrier barrier = new CyclicBarrier(2);
    Callable<Integer> trip = args[0].equals("Phaser") ? phaser::arriveAndAwaitAdvance : barrier::await;

    Thread other = new Thread(() -> {
      run(trip, trips);
      run(trip, trips);
    });
    other.start();
    run(trip, trips);
    long start = System.nanoTime();
    int made = run(trip, trips);
    long elapsed = System.nanoTime() - start;
    other.join();
    System.out.println(elapsed + " " + made);
  }

  static int run(Callable<Integer> trip, int trips) {
    int made = 0;
    try {
      for (; made < trips; made++) trip.call();
    } catch (Exception error) {
      error.printStackTrace();
      System.exit(1);
    }
    return made;
  }
}
