namespace Geodynamics;

/// <summary>
/// Notes what the user's functions have read during a time step, since only they know what they depend on. Any thread
/// may note a reading.
/// </summary>
internal sealed class Readings
{
    /// <summary>Whether any function has read the time.</summary>
    public bool OfTime { get; private set; }

    /// <summary>Whether any law of the material has read a composition.</summary>
    public bool OfComposition { get; private set; }

    /// <summary>Whether the viscosity has ever read the strain rate. It only spares work, so it is never cleared.</summary>
    public StrongBox<bool> OfStrainRate { get; } = new();

    public void Clear() => OfTime = OfComposition = false;

    /// <summary>Each process calls the laws on its own cells, but all must choose the same steps.</summary>
    public void Share(ProcessGroup processes)
    {
        Span<double> counts = [OfTime ? 1 : 0, OfComposition ? 1 : 0];
        processes.Sum(counts);
        (OfTime, OfComposition) = (counts[0] > 0, counts[1] > 0);
    }

    /// <summary>Notes that the time is read, and returns it.</summary>
    public double Time(double time)
    {
        // A write would take the object from the other threads' caches.
        if (!OfTime)
            OfTime = true;
        return time;
    }

    /// <summary>The same for the strain rate that a viscosity is handed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T StrainRate<T>(T rate)
    {
        if (!OfStrainRate.Value)
            OfStrainRate.Value = true;
        return rate;
    }

    /// <summary>The same for a composition's field.</summary>
    public Field Composition(Field field)
    {
        if (!OfComposition)
            OfComposition = true;
        return field;
    }
}
