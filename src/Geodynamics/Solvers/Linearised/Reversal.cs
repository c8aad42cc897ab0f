namespace Geodynamics;

/// <summary>
/// Gives the steps of a run from the last to the first, in bounded memory. It keeps one stretch of steps whole, and a
/// few earlier histories from which it makes the other stretches again, bit for bit. Their places follow the binomial
/// rule of Griewank (1992), which repeats the fewest steps.
/// </summary>
/// <param name="stepsAfter">The histories after one, up to the end of the run.</param>
/// <param name="storedStates">About how many states may be in memory at once.</param>
internal sealed class Reversal(Func<History, IEnumerable<History>> stepsAfter, int storedStates)
{
    // A history holds several levels, and the origins of its factors.
    private const int StatesPerHistory = 8;

    private readonly long stretch = storedStates / 2;

    /// <summary>
    /// The run's histories backwards, the start included. The count of steps need only be about right.
    /// </summary>
    public IEnumerable<History> Backwards(History start, long steps) =>
        Backwards(start, steps, storedStates / 2 / StatesPerHistory, end: long.MaxValue).Append(start);

    /// <summary>How many stretches to take before storing a history, with so many slots left for such.</summary>
    private static long StretchesBeforeStore(long stretches, int slots)
    {
        // With s slots and r repetitions, (s + r choose s) stretches can be reversed.
        var (fewer, reach) = (1.0, slots + 1.0);
        for (var repetitions = 2; reach < stretches && slots > 0; repetitions++)
            (fewer, reach) = (reach, reach * (slots + repetitions) / repetitions);
        return slots == 0 ? stretches - 1 : (long)Math.Clamp(stretches - (reach - fewer), 1, fewer);
    }

    private IEnumerable<History> Backwards(History start, long steps, int slots, long end)
    {
        while (steps > stretch)
        {
            var before = stretch * StretchesBeforeStore((steps + stretch - 1) / stretch, slots);
            var middle = Until(start, start.Steps + before).Last();
            foreach (var history in Backwards(middle, steps - before, Math.Max(0, slots - 1), end))
                yield return history;
            (steps, end) = (before, middle.Steps);
        }

        var last = new Stack<History>(Until(start, end));
        while (last.TryPop(out var history))
            yield return history;
    }

    private IEnumerable<History> Until(History start, long end)
    {
        foreach (var history in stepsAfter(start))
        {
            yield return history;
            if (history.Steps == end)
                yield break;
        }
    }
}
