namespace Geodynamics;

/// <summary>An explicit method for moving tracers. Its value is its order.</summary>
public enum RungeKutta
{
    /// <summary>The midpoint rule.</summary>
    Second = 2,

    /// <summary>Kutta's method of three stages.</summary>
    Third = 3,

    /// <summary>The classical method of four stages.</summary>
    Fourth = 4,
}
