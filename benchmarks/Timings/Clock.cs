using System.Diagnostics;

namespace Timings;

internal static class Clock
{
    /// <summary>The median of some runs, in seconds, as the peer reports its phases.</summary>
    public static double Median(int runs, Action work) =>
        Enumerable
            .Range(0, runs)
            .Select(_ =>
            {
                // The last run's garbage is not this one's cost.
                GC.Collect();
                var start = Stopwatch.GetTimestamp();
                work();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            })
            .Order()
            .ElementAt(runs / 2);

    /// <summary>The median ratio of the times of two jobs that take turns.</summary>
    public static double RatioInTurns(int runs, Action first, Action second) =>
        Enumerable.Range(0, runs).Select(_ => Median(1, first) / Median(1, second)).Order().ElementAt(runs / 2);
}
