using System.Runtime.Intrinsics;

namespace StreamFunction;

/// <summary>
/// The viscosity from which the factors were made. Its ratio to the present one bounds how much too stiff they are.
/// Both directions count: the matrix grows with the viscosity, but a penalty may also grow as a cell's least one falls.
/// </summary>
internal sealed class FactorisedViscosity(ProcessGroup processes)
{
    private double[] values = [];
    private double ratioOverProcesses;

    /// <summary>The law, or null if there are no factors.</summary>
    public Viscosity? Law { get; private set; }

    public void Forget() => Law = null;

    public void Remember(Viscosity law, ViscositySamples samples)
    {
        if (values.Length == 0)
            values = GC.AllocateUninitializedArray<double>(samples.Values.Length);
        samples.Values.CopyTo(values);
        Law = law;
        ratioOverProcesses = 1;
    }

    /// <summary>The largest factor by which this viscosity and another differ at any point.</summary>
    public double LargestRatioTo(ViscositySamples samples) =>
        Law is null ? double.PositiveInfinity
        : samples.IsShared ? ratioOverProcesses
        : LargestOwnRatioTo(samples.Values);

    /// <summary>
    /// Lets the processes agree on the ratio to new samples, so that any of them can ask for it by itself.
    /// </summary>
    public void Compare(ViscositySamples samples)
    {
        if (Law is null || !samples.IsShared)
            return;
        var ratios = new double[processes.Count];
        ratios[processes.Rank] = LargestOwnRatioTo(samples.Values);
        processes.Sum(ratios);
        ratioOverProcesses = ratios.Max();
    }

    private double LargestOwnRatioTo(ReadOnlySpan<double> present)
    {
        var lanes = Vector256<double>.Count;
        var largest = Vector256<double>.One;
        for (var start = 0; start < values.Length; start += lanes)
        {
            // The last lanes may repeat some samples.
            var first = Math.Min(start, values.Length - lanes);
            var then = Vector256.Create(values, first);
            var now = Vector256.Create(present[first..]);
            largest = Vector256.MaxNative(largest, Vector256.MaxNative(then, now) / Vector256.MinNative(then, now));
        }

        return Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3]));
    }
}
