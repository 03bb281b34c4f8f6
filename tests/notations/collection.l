; Two classic curves.
Snowflake { ; von Koch's
  Angle 6
  Axiom F--F--F
  F=F+F--F+F
}

Twig {
  Angle 12
  Axiom +++X
  X=F[@.6+X][@.6-X]@.8X
}
