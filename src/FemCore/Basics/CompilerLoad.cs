using System.Diagnostics;
using System.Runtime;

namespace FemCore;

/// <summary>
/// In the first seconds of a program, the runtime compiles hot methods again on a thread of its own. A helper that shares
/// a core with that thread is often put aside in the middle of a task, and all the others then wait for it.
/// </summary>
internal static class CompilerLoad
{
    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(10);
    private static Reading latest = new(Stopwatch.GetTimestamp(), TimeSpan.Zero, IsBusy: false);

    /// <summary>Whether compiling has lately taken more than a quarter of a core.</summary>
    public static bool IsHigh
    {
        get
        {
            var last = latest;
            var elapsed = Stopwatch.GetElapsedTime(last.Timestamp);
            if (elapsed < Window)
                return last.IsBusy;

            var compiled = JitInfo.GetCompilationTime();
            latest = new Reading(Stopwatch.GetTimestamp(), compiled, 4 * (compiled - last.Compiled) > elapsed);
            return latest.IsBusy;
        }
    }

    private sealed record Reading(long Timestamp, TimeSpan Compiled, bool IsBusy);
}
