namespace StreamFunction;

/// <summary>A <see cref="StressLaw"/> in batches of cells. Its rare terms are taken from that law, point by point.</summary>
internal sealed class LaneStress
{
    private readonly int quadratureDegree;
    private readonly BatchFill<BatchPoint, Lanes> viscosities;
    private readonly Func<MeshPoint, SofteningAtPoint>? softening;
    private readonly Func<MeshPoint, StrainWeights> remembered;

    public LaneStress(StressLaw law)
    {
        var samples = law.Viscosity;
        quadratureDegree = samples.QuadratureDegree;
        viscosities = samples.InCells;
        softening = law.Newton > 0 ? SofteningAt : null;
        remembered = point => law.Remembered(samples.IndexOf(point)).Weights;

        SofteningAtPoint SofteningAt(MeshPoint point)
        {
            var sample = samples.IndexOf(point);
            var (slope, direction) = law.Softening(point, sample);
            return new(2 * samples[sample] * slope, direction.Weights);
        }
    }

    /// <summary>Whether the tangent has a <see cref="Softening"/>.</summary>
    public bool Softens => softening is not null;

    /// <inheritdoc cref="StressLaw.Viscous(double, Deviator)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneStrain Viscous(BatchPoint point, in LaneStrain rate)
    {
        var stiffness = 4 * point.Read(viscosities);
        return new LaneStrain(stiffness * rate.Stretching, stiffness * rate.Shearing, 0.75 * stiffness * rate.Across);
    }

    /// <summary>What the viscosity's derivative adds to that in the tangent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneStrain Softening(BatchPoint point, in LaneStrain change)
    {
        ref readonly var own = ref point.Tabulated<SofteningAtPoint, SofteningInLanes>(softening!);
        var direction = own.Direction;
        return own.Stiffness * direction.Dot(change) * direction;
    }

    /// <inheritdoc cref="StressLaw.Remembered"/>
    public LaneStrain Remembered(BatchPoint point) => point.Tabulated<StrainWeights, LaneStrain>(remembered);

    /// <inheritdoc cref="Discretisation.Dissipation"/>
    public double Dissipation<TMap>(TMap map, Field unknowns)
        where TMap : struct, IFlowMap =>
        unknowns.Space.Mesh.IntegrateInBatches(
            quadratureDegree,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (point) =>
            {
                ref readonly var jet = ref point.Jet(unknowns, map.ForStrainRate);
                map.Trial(point, jet, out _, out var strainRate);
                LaneJet flux = default;
                map.Work(point, default, Viscous(point, strainRate), ref flux);
                return flux.Dot(jet, map.ForStrainRate);
            }
        );

    /// <summary>2μ θ and N.</summary>
    private readonly record struct SofteningAtPoint(double Stiffness, StrainWeights Direction);

    private readonly record struct SofteningInLanes(Lanes Stiffness, LaneStrain Direction);
}
