using System.Numerics.Tensors;

namespace StreamFunction;

/// <summary>
/// The viscosity from which the factors were made. Its ratio to the present one bounds how much too stiff they are.
/// Both directions count: the matrix grows with the viscosity, but a penalty may also grow as a cell's least one falls.
/// </summary>
internal sealed class FactorisedViscosity
{
    private const int Chunk = 1024;

    private double[] values = [];

    /// <summary>The law, or null if there are no factors.</summary>
    public Viscosity? Law { get; private set; }

    public void Forget() => Law = null;

    public void Remember(Viscosity law, ViscositySamples samples)
    {
        if (values.Length == 0)
            values = GC.AllocateUninitializedArray<double>(samples.Values.Length);
        samples.Values.CopyTo(values);
        Law = law;
    }

    /// <summary>The largest factor by which this viscosity and another differ at any point.</summary>
    public double LargestRatioTo(ViscositySamples samples)
    {
        if (Law is null)
            return double.PositiveInfinity;
        Span<double> ratios = stackalloc double[Chunk];
        var largest = 0.0;
        for (var start = 0; start < values.Length; start += Chunk)
        {
            var length = Math.Min(Chunk, values.Length - start);
            TensorPrimitives.Divide(values.AsSpan(start, length), samples.Values.Slice(start, length), ratios);
            largest = Math.Max(largest, TensorPrimitives.Max(ratios[..length]));
            largest = Math.Max(largest, 1 / TensorPrimitives.Min(ratios[..length]));
        }

        return largest;
    }
}
