using System.Numerics.Tensors;

namespace StreamFunction;

// The samples of a layered medium, and the extremes that keep its penalty coercive. The proof bounds the stress on a
// facet by the energy in the cell. Both are measured here against the layers at the cell's middle, for which the trace
// inequality holds as it does for an isotropic fluid. So uniform layers need no larger a penalty, however weak they are.
internal sealed partial class ViscositySamples
{
    private Layers[]? layers;

    // The quadrature point that lies nearest to the centroid.
    private int middle;

    public bool IsLayered => layers is not null;

    /// <summary>Those of all samples, or none for an isotropic fluid.</summary>
    public ReadOnlySpan<Layers> Layers => layers;

    /// <summary>The largest viscosity that any strain rate meets at a sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Stiffest(int sample) =>
        layers is null ? values[sample] : values[sample] * Math.Max(1, layers[sample].Ratio);

    /// <summary>The sample that gives <see cref="SmallestIn(int)"/>.</summary>
    public int IndexOfSmallestIn(int cell) =>
        layers is null
            ? firsts[cell] + TensorPrimitives.IndexOfMin(InCell(cell))
            : Enumerable.Range(firsts[cell], weights.Length).MinBy(sample => LeastEnergy(cell, sample));

    /// <summary>The sample that gives <see cref="LargestOn(CellSide)"/>.</summary>
    public int IndexOfLargestOn(CellSide side) =>
        layers is null
            ? FirstOn(side) + TensorPrimitives.IndexOfMax(OnSide(side))
            : Enumerable.Range(FirstOn(side), perSide).MaxBy(sample => LargestStress(side.Cell, sample));

    private void SampleLayers(Func<MeshPoint, Layers>? law)
    {
        layers = law is null ? null : layers ?? new Layers[values.Length];
        if (law is null)
            return;

        middle = Enumerable
            .Range(0, weights.Length)
            .MinBy(index => (points[index] - ReferenceTriangle.Centroid).LengthSquared);
        ForEachPoint(point => layers![IndexOf(point)] = law(point));
    }

    private void FindLayeredExtremes(int cell)
    {
        smallest[cell] = LeastEnergy(cell, IndexOfSmallestIn(cell));
        for (var side = 0; side < 3; side++)
            largest[3 * cell + side] = LargestStress(cell, IndexOfLargestOn(new CellSide(cell, side)));
    }

    private double LeastEnergy(int cell, int sample) =>
        values[sample] * layers![sample].RelativeTo(layers[firsts[cell] + middle]).Least;

    private double LargestStress(int cell, int sample) =>
        values[sample] * layers![sample].LargestStressFor(layers[firsts[cell] + middle]);
}
