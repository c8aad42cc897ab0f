using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamFunction;

/// <summary>
/// A viscosity at the quadrature points of every cell and of its three sides. Sampling ahead of the form is what lets
/// a penalty see a whole cell's extremes, and lets a cell have its mean. One of several processes may hold the cells
/// of its share alone.
/// </summary>
internal sealed partial class ViscositySamples
{
    private const double Inset = 3e-8;

    private readonly Mesh mesh;
    private readonly MeshShare share;

    // The first sample of each cell of the share.
    private readonly int[] firsts;
    private readonly Vector2D[] points;
    private readonly double[] weights;
    private readonly int perSide;
    private readonly double[] values;
    private readonly float[] slopes;

    // For each cell, the least of its own samples and the largest along each side.
    private readonly double[] smallest,
        largest;
    private bool hasSlopes;
    private Tensor2D[]? memory;
    private (Viscosity Law, VectorField Velocity)? sampled;

    public ViscositySamples(Mesh mesh, int quadratureDegree, ProcessGroup? processes = null)
    {
        var rule = Quadrature.OnTriangle(quadratureDegree);
        var onSides = Enumerable.Range(0, 3).SelectMany(side => Quadrature.OnSide(side, quadratureDegree).Points);
        points = [.. rule.Points, .. onSides.Select(point => point + Inset * (ReferenceTriangle.Centroid - point))];
        this.mesh = mesh;
        QuadratureDegree = quadratureDegree;
        weights = [.. rule.Weights];
        perSide = (points.Length - rule.Points.Count) / 3;
        share = new MeshShare(mesh, processes ?? ProcessGroup.Alone);
        IsShared = processes?.Count > 1;
        var count = (long)share.Cells.Length * points.Length;
        Capacity.RequireMemory(
            (double)count * (sizeof(double) + sizeof(float)),
            Invariant($"The viscosity at {count:N0} points")
        );
        values = GC.AllocateUninitializedArray<double>(checked((int)count));
        slopes = GC.AllocateUninitializedArray<float>(values.Length);
        smallest = new double[mesh.Cells.Count];
        largest = new double[3 * mesh.Cells.Count];
        firsts = new int[mesh.Cells.Count];
        for (var place = 0; place < share.Cells.Length; place++)
            firsts[share.Cells[place]] = place * points.Length;
    }

    public int QuadratureDegree { get; }

    /// <summary>Whether other processes hold the rest of the cells, and must update at the same time.</summary>
    public bool IsShared { get; }

    public bool HasMemory => memory is not null;

    /// <summary>Whether the viscosity may depend on the strain rate, here or in another process.</summary>
    public bool MayBeNonlinear => IsShared || hasSlopes;

    /// <summary>The reference points of a cell's samples.</summary>
    public IReadOnlyList<Vector2D> Points => field ??= points.AsReadOnly();

    /// <summary>All samples, cell after cell.</summary>
    public ReadOnlySpan<double> Values => values;

    public double this[int sample] => values[sample];

    /// <summary>Samples anew, unless nothing that matters has changed.</summary>
    public ViscositySamples Update(Viscosity viscosity, VectorField velocity)
    {
        // Other processes may have read the strain rate, and all must sample together.
        var followsFlow = IsShared ? viscosity.DependsOnStrainRate : viscosity.HasReadStrainRate;
        if (sampled?.Law == viscosity && (!followsFlow || sampled?.Velocity == velocity))
            return this;
        sampled = null;
        memory = viscosity.Memory is null ? null : memory ?? new Tensor2D[values.Length];
        try
        {
            SampleLayers(viscosity.Layers);
            if (viscosity.InGroups is null)
                Sample(viscosity, velocity);
            else
                SampleInGroups(viscosity, velocity);
        }
        catch (Exception) when (IsShared)
        {
            // Callers recover by the kind of error, so every process must meet the very same one.
            new ViscositySamples(mesh, QuadratureDegree).Update(viscosity, velocity);
            throw;
        }

        sampled = (viscosity, velocity);
        viscosity.HasBeenSampled = true;
        hasSlopes = viscosity.HasReadStrainRate && slopes.AsSpan().ContainsAnyExcept(0f);
        return this;
    }

    /// <summary>Visits the point of each sample.</summary>
    public void ForEachPoint(Action<MeshPoint> visit) => share.ForEachPoint(points, visit);

    /// <summary>The sample at a quadrature point of a cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(MeshPoint point) => firsts[point.Cell] + point.Index;

    /// <summary>The sample at a quadrature point of a facet, which runs backwards along the side of the cell there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(FacetPoint facet, FacetSide side) =>
        FirstOn(new CellSide(side.Cell, side.Side)) + (side == facet.Here ? side.Index : perSide - 1 - side.Index);

    /// <summary>The strain rate that stands for a remembered stress, or zero.</summary>
    public Deviator Memory(int sample) => memory is null ? default : Deviator.Completing(memory[sample]);

    /// <summary>Replaces a slope until the next update.</summary>
    public void SetSlope(int sample, double slope) => slopes[sample] = (float)slope;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> InCell(int cell) => values.AsSpan(firsts[cell], weights.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> OnSide(CellSide side) => values.AsSpan(FirstOn(side), perSide);

    public double SmallestIn(int cell) => smallest[cell];

    public double LargestOn(CellSide side) => largest[3 * side.Cell + side.Side];

    /// <summary>Gathers the samples of a batch of cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void InCells(BatchPoint point, Span<Lanes> into)
    {
        Span<int> places = stackalloc int[Lanes.Count];
        var cells = point.Cells.Cells;
        for (var lane = 0; lane < places.Length; lane++)
            places[lane] = firsts[cells[lane]];
        Lanes.Gather(ref values[0], places, into);
    }

    /// <summary>Gathers the samples along the first side of some cells, in the order of that side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OnSides(BatchCells side, Span<Lanes> into)
    {
        Span<int> places = stackalloc int[Lanes.Count];
        var cells = side.Cells;
        var halfEdges = side.HalfEdges;
        for (var lane = 0; lane < places.Length; lane++)
            places[lane] = FirstOn(new CellSide(cells[lane], halfEdges[lane] - 3 * cells[lane]));
        Lanes.Gather(ref values[0], places, into);
    }

    /// <summary>The largest sample along the first side of some cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes LargestOn(BatchCells side) =>
        Lanes.Gather(ref largest[0], ref MemoryMarshal.GetReference(side.HalfEdges));

    /// <summary>The smallest sample in each of some cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes SmallestIn(BatchCells cells) =>
        Lanes.Gather(ref smallest[0], ref MemoryMarshal.GetReference(cells.Cells));

    /// <summary>
    /// d log μ / d log ε, kept above −1, at which the stress would no longer rise with the strain rate.
    /// </summary>
    public double Slope(int sample) => float.IsFinite(slopes[sample]) ? Math.Max(slopes[sample], -1) : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstOn(CellSide side) => firsts[side.Cell] + weights.Length + side.Side * perSide;

    private void Sample(Viscosity viscosity, VectorField velocity)
    {
        var count = points.Length;
        ForEachPoint(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (point) =>
            {
                var sample = IndexOf(point);
                var (value, derivative) = viscosity.At(point, velocity);
                values[sample] = value;
                memory?[sample] = viscosity.Memory!(point);
                slopes[sample] = (float)(derivative / value);
                if (point.Index == count - 1)
                    Finish(point.Cell, viscosity.Averaging);
            }
        );
    }

    private void SampleInGroups(Viscosity viscosity, VectorField velocity) =>
        share.ForEachCell(points, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (point) =>
        {
            var own = values.AsSpan(firsts[point.Cell], points.Length);
            var ownSlopes = slopes.AsSpan(firsts[point.Cell], points.Length);
            for (var first = 0; first < own.Length; first += QuadDual.Count)
            {
                point.Index = first;
                var group = new PointGroup(point);
                var found = viscosity.At(group, velocity);
                var ratios = found.Derivatives / found.Values;
                var isValid =
                    Vector256.GreaterThanAll(found.Values, Vector256<double>.Zero)
                    && Vector256.LessThanAll(found.Values, Vector256.Create(double.PositiveInfinity));
                if (isValid && group.Count == QuadDual.Count)
                {
                    found.Values.CopyTo(own[first..]);
                    Vector256.Narrow(ratios, ratios).GetLower().CopyTo(ownSlopes[first..]);
                    continue;
                }

                for (var lane = 0; lane < group.Count; lane++)
                {
                    own[first + lane] = Viscosity.RequireValid(found.Values[lane], group.At(lane));
                    ownSlopes[first + lane] = (float)ratios[lane];
                }
            }

            Finish(point.Cell, viscosity.Averaging);
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(int cell, Averaging? averaging)
    {
        if (averaging is not null)
            values.AsSpan(firsts[cell], points.Length).Fill(Mean(InCell(cell), averaging.Value));
        if (IsLayered)
        {
            FindLayeredExtremes(cell);
            return;
        }

        var least = double.PositiveInfinity;
        foreach (var value in InCell(cell))
            least = double.MinNative(least, value);
        smallest[cell] = least;
        for (var side = 0; side < 3; side++)
        {
            var most = 0.0;
            foreach (var value in OnSide(new CellSide(cell, side)))
                most = double.MaxNative(most, value);
            largest[3 * cell + side] = most;
        }
    }

    private double Mean(ReadOnlySpan<double> samples, Averaging averaging)
    {
        var sum = 0.0;
        for (var point = 0; point < samples.Length; point++)
            sum +=
                weights[point]
                * averaging switch
                {
                    Averaging.Harmonic => 1 / samples[point],
                    Averaging.Geometric => Math.Log(samples[point]),
                    _ => samples[point],
                };
        return averaging switch
        {
            Averaging.Harmonic => 1 / sum,
            Averaging.Geometric => Math.Exp(sum),
            _ => sum,
        };
    }
}
