namespace StreamFunction;

/// <summary>A <see cref="StressLaw"/> in batches of cells. Its rare terms are taken from that law, point by point.</summary>
internal sealed class LaneStress
{
    private readonly int quadratureDegree;
    private readonly BatchFill<BatchPoint, Lanes> viscosities;
    private readonly Func<MeshPoint, RankOneAtPoint>? softening;
    private readonly Func<MeshPoint, RankOneAtPoint>? layering;
    private readonly Func<MeshPoint, StrainWeights> remembered;

    public LaneStress(StressLaw law)
    {
        var samples = law.Viscosity;
        quadratureDegree = samples.QuadratureDegree;
        viscosities = samples.InCells;
        softening = law.Newton > 0 ? SofteningAt : null;
        layering = samples.IsLayered ? LayeringAt : null;
        remembered = point => law.Remembered(samples.IndexOf(point)).Weights;

        RankOneAtPoint LayeringAt(MeshPoint point)
        {
            var sample = samples.IndexOf(point);
            var layers = samples.Layers[sample];
            return new(samples[sample] * (layers.Ratio - 1), layers.Shear.Weights);
        }

        RankOneAtPoint SofteningAt(MeshPoint point)
        {
            var sample = samples.IndexOf(point);
            var (slope, direction) = law.Softening(point, sample);
            return new(2 * samples[sample] * slope, direction.Weights);
        }
    }

    /// <summary>Whether the <see cref="Tangent"/> has more than the <see cref="Viscous"/> stress.</summary>
    public bool HasRareTerms => (softening ?? layering) is not null;

    /// <inheritdoc cref="StressLaw.Viscous(double, Deviator)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneStrain Viscous(BatchPoint point, in LaneStrain rate)
    {
        var stiffness = 4 * point.Read(viscosities);
        return new LaneStrain(stiffness * rate.Stretching, stiffness * rate.Shearing, 0.75 * stiffness * rate.Across);
    }

    /// <summary>That with what layers and the viscosity's derivative add.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneStrain Tangent(BatchPoint point, in LaneStrain change)
    {
        var stress = Viscous(point, change);
        if (softening is not null)
            stress += RankOne(point, softening, change);
        if (layering is not null)
            stress += RankOne(point, layering, change);
        return stress;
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
                var stress = Viscous(point, strainRate);
                if (layering is not null)
                    stress += RankOne(point, layering, strainRate);
                map.Work(point, default, stress, ref flux);
                return flux.Dot(jet, map.ForStrainRate);
            }
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneStrain RankOne(BatchPoint point, Func<MeshPoint, RankOneAtPoint> term, in LaneStrain rate)
    {
        ref readonly var own = ref point.Tabulated<RankOneAtPoint, RankOneInLanes>(term);
        var direction = own.Direction;
        return own.Stiffness * direction.Dot(rate) * direction;
    }

    /// <summary>The stress stiffness · N (N:ε), for a direction N.</summary>
    private readonly record struct RankOneAtPoint(double Stiffness, StrainWeights Direction);

    private readonly record struct RankOneInLanes(Lanes Stiffness, LaneStrain Direction);
}
