namespace StreamFunction;

/// <summary>The flow of <see cref="FlowShapes"/> in a batch: a curl that may have a weight, times a factor.</summary>
internal readonly struct WeightedFlow(Kinematics kinematics) : IFlowMap
{
    public JetParts ForVelocity => kinematics.IsWeighted ? JetParts.Value | JetParts.Gradient : JetParts.Gradient;

    public JetParts ForStrainRate => ForVelocity | JetParts.Hessian;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Trial(BatchPoint point, in LaneJet jet, out LaneVector velocity, out LaneStrain strainRate)
    {
        default(PlaneFlow).Trial(point, jet, out velocity, out strainRate);
        if (kinematics.IsWeighted)
            AddCurvature(point, jet, ref velocity, ref strainRate);
        if (kinematics.TrialFactor is { } factor)
            Scale(point.Jet(factor, JetParts.Value | JetParts.Gradient), ref velocity, ref strainRate);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Work(BatchPoint point, in LaneVector force, in LaneStrain stress, ref LaneJet flux)
    {
        var (ownForce, ownStress) = (force, stress);
        if (kinematics.TestFactor is { } factor)
            ScaleTransposed(point.Jet(factor, JetParts.Value | JetParts.Gradient), ref ownForce, ref ownStress);
        if (kinematics.IsWeighted)
            WeightedWork(point, ownForce, ownStress, ref flux);
        else
            default(PlaneFlow).Work(point, ownForce, ownStress, ref flux);
    }

    /// <summary>What the gradient of the curvature adds to the strain rate, for a potential of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LaneStrain Bend(in LaneVector curvature)
    {
        var (x, y) = (curvature.X, curvature.Y);
        return (1 + kinematics.Section.Roundness()) * new LaneStrain(-x * y, 0.5 * (x * x - y * y), default);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddCurvature(BatchPoint point, in LaneJet jet, ref LaneVector velocity, ref LaneStrain rate)
    {
        var curvature = kinematics.Section.Curvature(point.ExactPosition);
        var (x, y) = (curvature.X, curvature.Y);
        var (alongX, alongY) = (jet.Gradient.X, jet.Gradient.Y);
        velocity -= jet.Value * curvature.Perpendicular();
        rate += new LaneStrain(
            0.5 * (y * alongX + x * alongY),
            0.5 * (y * alongY - x * alongX),
            x * alongY - y * alongX
        );
        rate += jet.Value * Bend(curvature);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void WeightedWork(BatchPoint point, in LaneVector planeForce, in LaneStrain planeStress, ref LaneJet flux)
    {
        var (weight, curvature) = (
            kinematics.Section.Weight(point.ExactPosition),
            kinematics.Section.Curvature(point.ExactPosition)
        );
        var (x, y) = (curvature.X, curvature.Y);
        var force = weight * planeForce;
        var stress = weight * planeStress;
        default(PlaneFlow).Work(point, force, stress, ref flux);
        flux.Gradient += new LaneVector(
            0.5 * (y * stress.Stretching - x * stress.Shearing) - y * stress.Across,
            0.5 * (x * stress.Stretching + y * stress.Shearing) + x * stress.Across
        );
        flux.Value = stress.Dot(Bend(curvature)) - force.Dot(curvature.Perpendicular());
    }

    /// <summary>The product rule.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Scale(in LaneJet factor, ref LaneVector velocity, ref LaneStrain rate)
    {
        var (x, y) = (factor.Gradient.X, factor.Gradient.Y);
        var ofSlope = new LaneStrain(
            0.5 * (x * velocity.X - y * velocity.Y),
            0.5 * (y * velocity.X + x * velocity.Y),
            -1.0 / 3 * factor.Gradient.Dot(velocity)
        );
        rate = factor.Value * rate + ofSlope;
        velocity = factor.Value * velocity;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void ScaleTransposed(in LaneJet factor, ref LaneVector force, ref LaneStrain stress)
    {
        var (x, y) = (factor.Gradient.X, factor.Gradient.Y);
        var ofSlope = new LaneVector(
            x * stress.Stretching + y * stress.Shearing,
            x * stress.Shearing - y * stress.Stretching
        );
        force = factor.Value * force + 0.5 * ofSlope - 1.0 / 3 * stress.Across * factor.Gradient;
        stress = factor.Value * stress;
    }
}
