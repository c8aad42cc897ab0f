namespace StreamFunction;

/// <summary>A <see cref="StressLaw"/> in batches of cells. Its rare terms are taken from that law, point by point.</summary>
internal sealed class LaneStress
{
    private readonly BatchFill<BatchPoint, Lanes> viscosities;
    private readonly Func<MeshPoint, SofteningAtPoint>? softening;
    private readonly Func<MeshPoint, StrainWeights> remembered;

    public LaneStress(StressLaw law)
    {
        var samples = law.Viscosity;
        viscosities = samples.InCells;
        softening = law.Newton > 0 ? Softening : null;
        remembered = point => law.Remembered(samples.IndexOf(point)).Weights;

        SofteningAtPoint Softening(MeshPoint point)
        {
            var sample = samples.IndexOf(point);
            var (slope, direction) = law.Softening(point, sample);
            return new(2 * samples[sample] * slope, direction.Weights);
        }
    }

    /// <inheritdoc cref="StressLaw.Tangent"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneStrain Tangent(BatchPoint point, in LaneStrain change)
    {
        var stiffness = 4 * point.Read(viscosities);
        var viscous = new LaneStrain(stiffness * change.Stretching, stiffness * change.Shearing, 0.75 * stiffness * change.Across);
        return softening is null ? viscous : Softened(point, viscous, change);
    }

    /// <inheritdoc cref="StressLaw.Remembered"/>
    public LaneStrain Remembered(BatchPoint point) => point.Evaluate<StrainWeights, LaneStrain>(remembered);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private LaneStrain Softened(BatchPoint point, LaneStrain viscous, LaneStrain change)
    {
        ref readonly var own = ref point.Evaluate<SofteningAtPoint, SofteningInLanes>(softening!);
        return viscous + own.Stiffness * own.Direction.Dot(change) * own.Direction;
    }

    /// <summary>2μ θ and N.</summary>
    private readonly record struct SofteningAtPoint(double Stiffness, StrainWeights Direction);

    private readonly record struct SofteningInLanes(Lanes Stiffness, LaneStrain Direction);
}
