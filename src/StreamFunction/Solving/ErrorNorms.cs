namespace StreamFunction;

/// <summary>The absolute error of a flow in the paper's four norms.</summary>
public sealed class ErrorNorms
{
    internal ErrorNorms(double streamFunctionL2, double velocityL2, double velocityH1, double energy)
    {
        StreamFunctionL2 = streamFunctionL2;
        VelocityL2 = velocityL2;
        VelocityH1 = velocityH1;
        Energy = energy;
    }

    /// <summary>The L2 norm of the error in φ.</summary>
    public double StreamFunctionL2 { get; }

    /// <summary>The L2 norm of the error in u.</summary>
    public double VelocityL2 { get; }

    /// <summary>The L2 norm of the error in ∇u, cell by cell.</summary>
    public double VelocityH1 { get; }

    /// <summary>The paper's DG norm of the error e: sqrt(∫ 2μ ε(e):ε(e) + Σ facets ∫ β [e]:[e]).</summary>
    public double Energy { get; }
}
