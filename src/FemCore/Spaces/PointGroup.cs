using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Four successive points of one cell, from a multiple of four on, with a point in each lane. In the last group of a cell,
/// the lanes past its points hold any values.
/// </summary>
/// <param name="point">It is at the first of them, and is moved among them.</param>
internal readonly struct PointGroup(MeshPoint point)
{
    public int First { get; } = point.Index;

    /// <summary>The number of lanes that are in use.</summary>
    public int Count => Math.Min(QuadDual.Count, point.Sampler.Points.Count - First);

    /// <summary>The point of a lane, or the last one in use. It is valid until another is asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MeshPoint At(int lane)
    {
        point.Index = Math.Min(First + lane, point.Sampler.Points.Count - 1);
        return point;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Value(Field field) => point.Sampler.Of(field).Values(First / QuadDual.Count);

    /// <inheritdoc cref="VectorField.DeviatorNorm"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> DeviatorNorm(VectorField velocity) =>
        velocity.IsPlainCurl
            ? point.Sampler.Of(velocity.First).DeviatorNorms(First / QuadDual.Count)
            : VariedNorm(velocity);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private Vector256<double> VariedNorm(VectorField velocity)
    {
        Span<double> norms = stackalloc double[QuadDual.Count];
        for (var lane = 0; lane < norms.Length; lane++)
            norms[lane] = velocity.DeviatorNorm(At(lane));
        return Vector256.Create<double>(norms);
    }
}
