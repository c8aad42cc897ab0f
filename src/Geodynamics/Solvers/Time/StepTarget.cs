namespace Geodynamics;

/// <summary>Where a time step is to end, and why there.</summary>
/// <param name="Time">Its end.</param>
/// <param name="Limit">What keeps it from being longer.</param>
/// <param name="IsEvent">Whether the history restarts there.</param>
internal sealed record StepTarget(double Time, StepLimit Limit, bool IsEvent = false)
{
    /// <summary>Whether the user sees the state at its end, which is not so for a substep.</summary>
    public bool IsSeen { get; init; } = true;

    /// <summary>The time of the event, if that lies before the end by no more than rounding.</summary>
    public double Jump { get; init; } = double.PositiveInfinity;

    /// <summary>The time that laws read. An implicit step must see the near side of a jump at its end.</summary>
    public double LawTime => IsEvent ? Math.Min(Time, Jump) - History.Resolution(Time) : Time;

    /// <summary>Whether a given time has cut it, so that it may be far shorter than the run needs.</summary>
    public bool IsCut => Limit == StepLimit.EndTime || (Limit == StepLimit.Event && IsEvent);

    /// <summary>The least distance between two times that leaves room for the substeps of a start.</summary>
    public static double Apart(double time) => 1000 * History.Resolution(time);
}
