<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Project xmlns="http://schemas.microsoft.com/project">
  <Title>Pump overhaul</Title>
  <StartDate>2027-03-25T08:00:00</StartDate>
  <CalendarUID>1</CalendarUID>
  <Calendars>
    <Calendar>
      <UID>1</UID><Name>Standard</Name><IsBaseCalendar>1</IsBaseCalendar>
      <WeekDays>
        <WeekDay><DayType>1</DayType><DayWorking>0</DayWorking></WeekDay>
        <WeekDay><DayType>7</DayType><DayWorking>0</DayWorking></WeekDay>
      </WeekDays>
      <Exceptions>
        <Exception>
          <TimePeriod><FromDate>2027-03-26T00:00:00</FromDate><ToDate>2027-03-29T23:59:00</ToDate></TimePeriod>
          <Name>Easter</Name><Type>1</Type><DayWorking>0</DayWorking>
        </Exception>
      </Exceptions>
    </Calendar>
    <Calendar><UID>2</UID><Name>Fitter</Name><IsBaseCalendar>0</IsBaseCalendar><BaseCalendarUID>1</BaseCalendarUID></Calendar>
  </Calendars>
  <Tasks>
    <Task><UID>0</UID><ID>0</ID><Name>Pump overhaul</Name><OutlineLevel>0</OutlineLevel><Summary>1</Summary></Task>
    <Task>
      <UID>1</UID><ID>1</ID><Name>Pump</Name><OutlineLevel>1</OutlineLevel><Summary>1</Summary>
      <Deadline>2027-04-02T17:00:00</Deadline>
    </Task>
    <Task>
      <UID>2</UID><ID>2</ID><Name>Strip &amp; clean</Name><OutlineLevel>2</OutlineLevel>
      <Duration>PT6H0M0S</Duration><DurationFormat>5</DurationFormat>
    </Task>
    <Task>
      <UID>3</UID><ID>3</ID><Name>Paint</Name><OutlineLevel>2</OutlineLevel>
      <Duration>PT2H0M0S</Duration><DurationFormat>5</DurationFormat>
      <PredecessorLink><PredecessorUID>2</PredecessorUID><Type>1</Type><LinkLag>2400</LinkLag><LagFormat>5</LagFormat></PredecessorLink>
    </Task>
    <Task>
      <UID>4</UID><ID>4</ID><Name>Test run</Name><OutlineLevel>1</OutlineLevel>
      <Duration>PT1H30M0S</Duration><DurationFormat>5</DurationFormat>
      <ConstraintType>4</ConstraintType><ConstraintDate>2027-03-30T08:00:00</ConstraintDate>
      <PredecessorLink><PredecessorUID>3</PredecessorUID><Type>1</Type><LinkLag>7200</LinkLag><LagFormat>6</LagFormat></PredecessorLink>
    </Task>
  </Tasks>
  <Resources>
    <Resource><UID>1</UID><ID>1</ID><Name>Fitter</Name><Type>1</Type><MaxUnits>2.00</MaxUnits><CalendarUID>2</CalendarUID></Resource>
    <Resource><UID>2</UID><ID>2</ID><Name>Primer</Name><Type>0</Type></Resource>
  </Resources>
  <Assignments>
    <Assignment><UID>1</UID><TaskUID>2</TaskUID><ResourceUID>1</ResourceUID><Units>2</Units></Assignment>
    <Assignment><UID>2</UID><TaskUID>3</TaskUID><ResourceUID>1</ResourceUID><Units>1</Units></Assignment>
    <Assignment><UID>3</UID><TaskUID>3</TaskUID><ResourceUID>2</ResourceUID><Units>3</Units></Assignment>
  </Assignments>
</Project>
