namespace FemCore.Tests;

[Collection(nameof(Alone))]
public class ThreadPoolTests
{
    [Fact]
    public void A_loop_does_not_wait_for_a_pool_whose_threads_wait_for_it()
    {
        using var release = new ManualResetEventSlim();
        var blockers = Enumerable.Range(0, 200).Select(_ => Task.Run(release.Wait)).ToArray();
        var sum = 0;
        using (Parallelism.Limit(4))
            Parallelism.Invoke(
                () => Interlocked.Increment(ref sum),
                () => Parallelism.For(100, 1, (_, _) => Interlocked.Increment(ref sum))
            );

        // The pool adds threads far too slowly to have got past all of these.
        blockers.Should().Contain(blocker => blocker.Status == TaskStatus.WaitingToRun);
        release.Set();
        sum.Should().Be(101);
        SpinWait.SpinUntil(() => blockers.All(blocker => blocker.IsCompleted));
    }
}
