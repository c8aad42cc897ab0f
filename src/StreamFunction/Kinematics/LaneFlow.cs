namespace StreamFunction;

/// <summary>
/// The three parts of <see cref="StrainShapes"/> in a batch. As a stress, they are what multiplies each part of a test
/// function's strain rate.
/// </summary>
internal readonly struct LaneStrain(Lanes stretching, Lanes shearing, Lanes across)
{
    public Lanes Stretching { get; } = stretching;

    public Lanes Shearing { get; } = shearing;

    public Lanes Across { get; } = across;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneStrain operator +(in LaneStrain left, in LaneStrain right) =>
        new(left.Stretching + right.Stretching, left.Shearing + right.Shearing, left.Across + right.Across);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneStrain operator *(Lanes factor, in LaneStrain parts) =>
        new(factor * parts.Stretching, factor * parts.Shearing, factor * parts.Across);

    /// <summary>The work τ:ε of this stress on a strain rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Dot(in LaneStrain rate) =>
        Stretching * rate.Stretching + Shearing * rate.Shearing + Across * rate.Across;
}

/// <summary>How a flow follows from the jet of its unknown, in a batch.</summary>
internal interface IFlowMap
{
    /// <summary>The parts of the jet on which the velocity depends.</summary>
    JetParts ForVelocity { get; }

    /// <summary>Those on which the strain rate does.</summary>
    JetParts ForStrainRate { get; }

    /// <summary>The flow of a trial function.</summary>
    void Trial(BatchPoint point, in LaneJet jet, out LaneVector velocity, out LaneStrain strainRate);

    /// <summary>Sets the flux that gives force · v + stress : ε(v) in a unit of the mesh's area, for a test function's v.</summary>
    void Work(BatchPoint point, in LaneVector force, in LaneStrain stress, ref LaneJet flux);
}

/// <summary>The plane flow u = curl χ.</summary>
internal readonly struct PlaneFlow : IFlowMap
{
    public JetParts ForVelocity => JetParts.Gradient;

    public JetParts ForStrainRate => JetParts.Hessian;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Trial(BatchPoint point, in LaneJet jet, out LaneVector velocity, out LaneStrain strainRate)
    {
        velocity = new LaneVector(jet.Gradient.Y, -jet.Gradient.X);
        strainRate = new LaneStrain(jet.XY, 0.5 * (jet.YY - jet.XX), default);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Work(BatchPoint point, in LaneVector force, in LaneStrain stress, ref LaneJet flux)
    {
        flux.Gradient = force.Perpendicular();
        flux.XX = -0.5 * stress.Shearing;
        flux.XY = stress.Stretching;
        flux.YY = 0.5 * stress.Shearing;
    }
}
