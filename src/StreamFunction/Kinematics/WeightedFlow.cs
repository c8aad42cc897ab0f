namespace StreamFunction;

/// <summary>The flow of <see cref="FlowShapes"/> in a batch: a curl that may be axisymmetric, times a factor.</summary>
internal readonly struct WeightedFlow(Kinematics kinematics) : IFlowMap
{
    public JetParts ForVelocity => kinematics.IsAxisymmetric ? JetParts.Value | JetParts.Gradient : JetParts.Gradient;

    public JetParts ForStrainRate => ForVelocity | JetParts.Hessian;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Trial(BatchPoint point, in LaneJet jet, out LaneVector velocity, out LaneStrain strainRate)
    {
        default(PlaneFlow).Trial(point, jet, out velocity, out strainRate);
        if (kinematics.IsAxisymmetric)
            AroundAxis(Curvature(point), jet, ref velocity, ref strainRate);
        if (kinematics.TrialFactor is { } factor)
            Scale(point.Jet(factor, JetParts.Value | JetParts.Gradient), ref velocity, ref strainRate);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Work(BatchPoint point, in LaneVector force, in LaneStrain stress, ref LaneJet flux)
    {
        var (ownForce, ownStress) = (force, stress);
        if (kinematics.TestFactor is { } factor)
            ScaleTransposed(point.Jet(factor, JetParts.Value | JetParts.Gradient), ref ownForce, ref ownStress);
        if (kinematics.IsAxisymmetric)
            WorkAroundAxis(point, ownForce, ownStress, ref flux);
        else
            default(PlaneFlow).Work(point, ownForce, ownStress, ref flux);
    }

    /// <summary>1/x. On the axis itself nothing acts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Curvature(BatchPoint point)
    {
        var radius = point.Position.X;
        return Lanes.IfPositive(radius, 1 / radius, default);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void AroundAxis(Lanes curvature, in LaneJet jet, ref LaneVector velocity, ref LaneStrain rate)
    {
        var quotient = curvature * jet.Value;
        var across = curvature * jet.Gradient.Y;
        velocity = new LaneVector(velocity.X, velocity.Y - quotient);
        rate += new LaneStrain(0.5 * across, 0.5 * curvature * (quotient - jet.Gradient.X), across);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void WorkAroundAxis(
        BatchPoint point,
        in LaneVector planeForce,
        in LaneStrain planeStress,
        ref LaneJet flux
    )
    {
        var (weight, curvature) = (double.Tau * point.Position.X, Curvature(point));
        var force = weight * planeForce;
        var stress = weight * planeStress;
        var onQuotient = 0.5 * curvature * stress.Shearing;
        var onAcross = curvature * (stress.Across + 0.5 * stress.Stretching);
        default(PlaneFlow).Work(point, force + new LaneVector(onAcross, onQuotient), stress, ref flux);
        flux.Value = curvature * (onQuotient - force.Y);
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
